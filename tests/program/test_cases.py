"""The shipped decks give what is known of their problems."""

import subprocess
import sys

import numpy as np
import pytest

from harness import ROOT, energy_gap, run, table

QUICK = ["Output/Format=none", "Output/Point table=true"]


def test_crack_branches_once_in_the_glass_plate_and_its_energy_closes(tmp_path):
    run(ROOT / "prm" / "glass_plate.prm", tmp_path, *QUICK)
    points = table(tmp_path / "points.csv")
    x, y = (points[axis][points["damage"] > 0.3] for axis in "xy")
    assert np.abs(y[x < 0.005]).max() < 0.001, "one straight crack"
    far = y[np.abs(x - 0.035) < 0.001]
    assert far.min() == pytest.approx(-far.max(), abs=0.001) and np.abs(far).min() > 0.001
    assert energy_gap(table(tmp_path / "history.csv")) < 0.02


def test_crack_grows_in_the_precracked_plate_and_its_energy_closes(tmp_path):
    run(ROOT / "prm" / "precracked_plate.prm", tmp_path, *QUICK)
    points = table(tmp_path / "points.csv")
    growth = points["x"][points["damage"] > 0.35].max() - 0.005
    assert 0.012 < growth < 0.02, "Madenci and Oterkus find 16 mm, with finite kinematics"
    assert energy_gap(table(tmp_path / "history.csv")) < 0.02


def test_plate_is_a_little_softer_than_elasticity(tmp_path):
    run(ROOT / "prm" / "plate.prm", tmp_path, *QUICK)
    assert 1 < table(tmp_path / "history.csv")["probe1_ux"][-1] / 2.55e-4 < 1.1


def test_kalthoff_winkler_cracks_leave_near_the_experiments_angle(tmp_path):
    run(ROOT / "prm" / "kalthoff_winkler.prm", tmp_path, *QUICK)
    script = ROOT / "examples" / "crack_angle.py"
    lines = subprocess.check_output([sys.executable, script, tmp_path], text=True).splitlines()
    angles = [float(line.split()[-2]) for line in lines]
    assert len(angles) == 2 and all(62 <= angle <= 73 for angle in angles)
    assert energy_gap(table(tmp_path / "history.csv")) < 0.02
