"""The scripts that judge the program tell a good result from a bad one."""

import shutil
import sys

import pytest

from harness import DECKS, ROOT, run

import cases  # harness has put the examples on the path
from cases import Result

sys.path.insert(0, str(ROOT / "tests" / "benchmarks"))
import beside  # noqa: E402


def holding():
    return [Result("near", -0.9, 1)]


def known():
    return Result("far", 5, 1).known_failure("a fault", no_worse_than=6)


def missing():
    return [Result("far", -1.1, 1), Result("near", 0, 1)]


def cured():
    return Result("near", 0.5, 1).known_failure("a fault", no_worse_than=6)


def worsened():
    return Result("far", 7, 1).known_failure("a fault", no_worse_than=6)


def undefined():
    return [Result("nothing", float("nan"), 1, fault="a fault")]


def crashing():
    cases.Run("plate.prm", "Grid/Pionts=3, 3").go()
    return holding()


def measure(monkeypatch, tmp_path, *chosen):
    monkeypatch.setattr(sys, "argv", ["cases"])
    cases.main({case.__name__: case for case in chosen}, "", tmp_path)


def test_known_failure_is_shown_and_passes(monkeypatch, tmp_path, capsys):
    measure(monkeypatch, tmp_path, holding, known)
    assert "| far | +5.00% | 1% | known failure: a fault |" in capsys.readouterr().out


def test_every_table_is_printed_whatever_fails(monkeypatch, tmp_path, capsys):
    bad = crashing, missing, cured, worsened, undefined
    with pytest.raises(SystemExit, match="5 of 7 cases failed"):
        measure(monkeypatch, tmp_path, *bad, holding, known)
    text = capsys.readouterr().out
    assert all(f"## {case.__name__}: FAILED" in text for case in bad)
    assert text.count("| Verdict |") == 6 and "Did you mean 'Points'" in text


@pytest.mark.parametrize(
    "solver", [["Solver/Type=verlet", "Solver/Steps=50"], ["Solver/Tolerance=1e-10"]]
)
def test_comparison_of_builds_allows_only_a_static_tolerance(tmp_path, solver):
    first, moved = tmp_path / "first", tmp_path / "moved"
    run(DECKS / "bar.prm", first, *solver)
    shutil.copytree(first, moved)
    rows = [line.split(",")[::-1] for line in (first / "history.csv").read_text().splitlines()]
    (moved / "history.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    assert beside.judge(moved, first) == (True, "same bits")

    for change, agrees in (1e-13, "verlet" not in solver[0]), (1e-6, False):
        other = tmp_path / str(change)
        run(DECKS / "bar.prm", other, *solver, f"Constants=stress={1e-3 * (1 + change)!r}")
        verdict, words = beside.judge(other, first)
        assert verdict == agrees and "same bits" not in words, words
