"""Every table of Wolf's paper, from its own script."""

from importlib import import_module

TABLES = ("table1", "table2", "table3", "table4", "table5", "table6_7", "table8_9")


def main() -> None:
    for name in TABLES:
        print(f"{name}.py", flush=True)
        import_module(name).main()
        print()
