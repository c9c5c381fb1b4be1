"""Pressure on surfaces and in cracks, beside Lamé's and Sneddon's solutions."""

import numpy as np
import pytest

from harness import DECKS, point_rows, run, table

RING = DECKS / "ring.prm"


def radial_motion(output, axes):
    points = table(output / "points.csv")
    r = np.sqrt(sum(points[a] ** 2 for a in axes))
    return r, sum(points[a] * points["u" + a] for a in axes) / r


def test_thick_ring_widens_as_lame_says(tmp_path):
    run(RING, tmp_path, "Grid/Spacing=0.002")
    r, found = radial_motion(tmp_path, "xy")
    p, a, b, nu = 1e-3, 0.1, 0.2, 1 / 3
    assert found == pytest.approx(
        p * a**2 / (b**2 - a**2) * ((1 - nu) * r + (1 + nu) * b**2 / r), rel=0.02
    )


def test_pressure_that_grows_with_depth_gives_archimedes_force_in_3d(tmp_path):
    ball = "Geometry/Region=(x - 4)^2 + (y - 3)^2 + (z - 3.5)^2 < 9"
    water = ["Loads/water/Pressure=1e-3*(10 - z)", "Materials/solid/Density=2"]
    run(DECKS / "unit_box_3d.prm", tmp_path, ball, *water, "Solver/End time=10")
    points = table(tmp_path / "points.csv")
    assert points["vz"].mean() == pytest.approx(1e-3 / 2 * 10, rel=1e-9)
    assert abs(points["vx"].mean()) < 1e-15


@pytest.mark.parametrize("degrees", [0, 30])
def test_pressure_opens_a_crack_as_sneddon_says(tmp_path, degrees):
    p, a, modulus, spacing = 1e-3, 0.3, 2, 0.0125
    options = [f"Constants=degrees={degrees}, pull=0", f"Cracks/slit/Pressure={p}"]
    run(DECKS / "centre_crack.prm", tmp_path, *options, "Output/Point table=true")
    points = table(tmp_path / "points.csv", "x", "y", "ux", "uy")
    turn = np.exp(-1j * np.radians(degrees))
    z, u = turn * (points["x"] + 1j * points["y"]), turn * (points["ux"] + 1j * points["uy"])
    faces = (np.abs(z.imag) < spacing) & (np.abs(z.real) < 2 * a / 3)
    opening = 2 * np.abs(u.imag[faces]) / (4 * p * np.sqrt(a**2 - z.real[faces] ** 2) / modulus)
    assert opening.mean() == pytest.approx(1, rel=0.04)
    found = table(tmp_path / "history.csv")["slit_K1"]
    assert found == pytest.approx([0, p * np.sqrt(np.pi * a)], rel=0.03)


def test_pressure_in_a_plane_crack_in_3d_has_the_force_of_its_area(tmp_path):
    crack = ["Cracks/c/Vertices=-1, -1, 4; 9, -1, 4; 9, 7, 4; -1, 7, 4", "Cracks/c/Pressure=1e-3*x"]
    run(DECKS / "unit_box_3d.prm", tmp_path, *crack, "Solver/End time=10")
    points = table(tmp_path / "points.csv")
    impulse = 1e-3 * 4 * (8 * 6) * 10
    assert points["vz"][points["z"] > 4].sum() == pytest.approx(impulse, rel=1e-9)
    assert points["vz"][points["z"] < 4].sum() == pytest.approx(-impulse, rel=1e-9)


def test_pressures_have_the_same_bits_on_any_ranks(tmp_path):
    loads = ["Loads/air/Pressure=1e-3*sin(x/9 + t)", "Cracks/slant/Pressure=1e-3*t*y/99"]
    for ranks in 1, 3:
        run(DECKS / "busy_2d.prm", tmp_path / str(ranks), *loads, "Solver/Steps=9", ranks=ranks)
    assert point_rows(tmp_path / "3") == point_rows(tmp_path / "1")


@pytest.mark.parametrize(
    "option, words",
    [
        ("Loads/bore/Region=abs(x^2 + y^2 - 0.15^2) < 1e-3", "no point on the surface"),
        ("Loads/bore/Face=+x", "Traction only"),
        ("Loads/bore/Pressure=sqrt(x)", "Loads/bore/Pressure"),
    ],
)
def test_pressure_that_cannot_act_is_refused(tmp_path, option, words):
    assert words in run(RING, tmp_path, option, status=2).stderr
