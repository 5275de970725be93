import json
import os
from pathlib import Path

import pytest

import killing


@pytest.mark.parametrize(
    ("name", "rank", "kind"),
    [
        ("kerr", 2, "killing"),
        ("plane_wave", 1, "killing"),
        ("kasner", 1, "homothety"),
        ("kruskal", 2, "yano"),
    ],
)
def test_a_saved_result_loads_back(tmp_path, name, rank, kind):
    result = killing.solve(name, rank, kind, steps=True)
    result.save(tmp_path / "result.json")
    loaded = killing.load(tmp_path / "result.json")
    assert (len(loaded), loaded.complete, loaded.irreducible) == (
        len(result),
        result.complete,
        result.irreducible,
    )
    assert (loaded.remaining, loaded.assumptions) == (result.remaining, result.assumptions)
    assert len(loaded.steps) == len(result.steps)
    assert [s.name for s in loaded] == [s.name for s in result]
    assert all(killing.check(name, solution) for solution in loaded)


def test_format_version_1_still_opens():
    result = killing.load(Path(__file__).parent / "result_version_1.json")
    assert (len(result), result.complete, result.irreducible) == (4, True, 2)
    assert result[-1].components


@pytest.fixture
def saved(tmp_path, run):
    path = tmp_path / "sphere.json"
    assert run("solve", "sphere", "--output", path)[0] == 0
    return path


def test_a_saved_result_can_be_checked_against_a_metric(saved, run):
    assert run("check", "sphere", saved)[0] == 0
    assert run("check", "dtheta^2 + sinh(theta)^2*dphi^2", saved)[0] == 1


def test_other_encodings_and_line_ends_load(saved):
    saved.write_bytes(saved.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert len(killing.load(saved)) == 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: data.update(version=2), "version 2"),
        (lambda data: data.pop("format"), "not a result"),
        (lambda data: data.pop("solutions"), "lacks the entry 'solutions'"),
        (lambda data: data.update(solutions=7), "damaged"),
        (lambda data: data.update(upper_bound=2), "upper bound"),
        (lambda data: data.update(upper_bound="3"), "upper bound"),
        (lambda data: data["solutions"][0]["contravariant"].update(phi="theta"), "does not solve"),
        (lambda data: data["solutions"][0]["components"].update(phi="theta"), "does not solve"),
        (lambda data: data["solutions"].__setitem__(1, data["solutions"][0]), "not independent"),
        (lambda data: data["solutions"][0]["components"].update(phi="__import__('os')"), "sphere.json"),
    ],
)
def test_damaged_files_are_refused(saved, change, words):
    data = json.loads(saved.read_text())
    change(data)
    saved.write_text(json.dumps(data))
    with pytest.raises(killing.InputError, match=words):
        killing.load(saved)


def test_a_failed_write_leaves_the_old_file(saved, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(killing.InputError, match="No space left"):
        killing.solve("koenigs").save(saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]
