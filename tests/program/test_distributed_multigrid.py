"""MueLu, which solves the coarse problem of 'cg' on three ranks and more."""

import subprocess

import pytest

from harness import DECKS, PROGRAM, run, summary, table


def test_three_ranks_need_about_as_many_iterations_as_one(tmp_path):
    one, three = tmp_path / "1", tmp_path / "3"
    run(DECKS / "large_cantilever.prm", one)
    run(DECKS / "large_cantilever.prm", three, ranks=3)
    assert summary(three)["iterations"] <= 1.5 * summary(one)["iterations"]
    tips = [table(output / "history.csv")["probe1_uy"][-1] for output in (one, three)]
    assert tips[1] == pytest.approx(tips[0], rel=1e-6)


def test_program_starts_without_loading_it():
    assert "perideal_muelu" not in subprocess.check_output(["ldd", PROGRAM], text=True)
