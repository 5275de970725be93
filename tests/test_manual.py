"""What the README and the manual show must be what happens."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("line", re.findall(r"(?m)^killing .*", README))
def test_the_readmes_commands_run(line, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, _ = run(*shlex.split(line, comments=True)[1:])
    assert status == 0
    assert out.strip()


def test_the_page_on_solving_is_true(run):
    page = ROOT / "docs" / "solving.md"
    assert run("solve", "plane_wave")[1] in page.read_text(encoding="utf-8")
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted
    assert not outcome.failed


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!https?:)([\w/]+\.\w+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("kerr", "5 Killing tensors of rank 2, and there are no others"),
        ("kimura", "13 Killing tensors of rank 2, and there are no others"),
        ("taub_nut", "4 Killing vectors, and there are no others"),
        ("barnes", "3 Killing vectors, and there are no others"),
        ("pp_waves", "6 Killing vectors, and there are no others"),
    ],
)
def test_the_scripts_for_each_metric(script, words, capsys):
    runpy.run_path(str(ROOT / "scripts" / f"{script}.py"))
    assert words in capsys.readouterr().out
