import doctest
from pathlib import Path

import killing

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = TUTORIAL.read_text(encoding="utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {}, "tutorial", str(TUTORIAL), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.attempted > 10 and not outcome.failed
    assert (tmp_path / "orbit.png").stat().st_size > 10_000


def test_everything_renders_in_a_notebook():
    sphere = killing.metric("sphere").subs(R=1)
    constants = killing.conserved(sphere)
    orbit = killing.geodesic(sphere, [1, 0], [1, 1], 1, rank=0)
    things = [sphere, killing.equations(sphere), killing.solve(sphere), constants, constants["H"], orbit]
    for thing in things:
        latex = thing._repr_latex_()
        assert latex[0] == latex[-1] == "$" and r"\theta" in latex and latex.count("{") == latex.count("}")
