import runpy
from pathlib import Path

import pytest

from killing.metrics import catalogue

main = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "sweep.py"))["main"]


@pytest.fixture
def sweep(tmp_path, capsys):
    (tmp_path / "kerr.toml").write_text(catalogue.lookup("kerr").text)
    (tmp_path / "plane.mpl").write_text("Ndim_ := 2: x1_ := r: x2_ := phi: g11_ := 1: g22_ := r^2:")

    def call(expected=None, *options, encoding="utf-8"):
        if expected is not None:
            (tmp_path / "expected.csv").write_text(expected, encoding=encoding)
        return main([str(tmp_path), "--workers", "1", *options]), *capsys.readouterr()

    return call


def test_a_folder(sweep):
    status, out, _ = sweep()
    assert [line.split()[:6] for line in out.splitlines()[1:3]] == [
        ["kerr.toml", "killing", "1", "2", "2", "yes"],
        ["plane.mpl", "killing", "1", "3", "3", "yes"],
    ]
    assert status == 0 and "2 rows: 2 counted, 2 complete" in out and "peak memory" in out


def test_rows_that_differ(sweep):
    rows = ["kerr,killing,2,5,1,yes", "plane,killing,2,7,,yes", "kerr,killing,2,5,0,yes"]
    status, out, _ = sweep("\n".join(["metric,kind,rank,count,irreducible,closed_form", *rows]))
    remarks = [line.partition("DIFFERS: ")[2] for line in out.splitlines()[1:4]]
    assert (status, remarks) == (1, ["", "expected 7", "expected 0 irreducible, not 1"])


def test_killing_vectors_as_a_spreadsheet_saves_them(sweep):
    status, out, _ = sweep(
        "Counts\nMetric;Killing vectors\nkerr; 2\n;\nplane;\n", "--count", encoding="utf-16"
    )
    assert status == 0 and "2 rows: 2 counted" in out and "1 with an expected count" in out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,number\nkerr,2", "no header"),
        ("metric,count\nkerr,two", "line 2: the count must be a whole number"),
        ("metric,count\nkerr,2\ngone,1", "line 3: the folder has no metric files named 'gone'"),
        ("metric,count\nkerr,1,2", "more cells"),
        ("metric,count\n", "no rows"),
    ],
)
def test_a_bad_table(sweep, text, cause):
    status, out, err = sweep(text)
    assert (status, out) == (2, "") and cause in err
