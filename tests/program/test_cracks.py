"""What the results say about cracks: their area, their times, their fragments and their picture."""

import numpy as np
import pytest

from harness import DECKS, assert_same_results, fields, run, series, summary, table

STRIP = DECKS / "torn_strip.prm"
ALL_FIELDS = "Output/Fields=displacement, damage, stress, principal_stress, failure_time, fragment"


def pulled_apart(dim, size, normal, centre):
    """A box whose halves are thrown apart along a plane, so that just the bonds across it break."""
    height = " + ".join(f"({n})*({x} - {c})" for n, x, c in zip(normal, "xyz", centre))
    return [
        f"Grid/Upper corner={', '.join(map(str, size))}",
        "Materials/solid/Critical stretch=1e-3",
        "Constraints/halves/Region=1",
        "Constraints/halves/Velocity=" + "; ".join(f"({n})*({height} > 0)" for n in normal[:dim]),
        "Solver/Time step=0.1",
        "Solver/End time=1",
    ]


@pytest.mark.parametrize("degrees", [0, 10, 22, 45])
@pytest.mark.parametrize("law", [[], ["Materials/brittle/Softening=none", "Constants=strain=9e-4"]])
def test_area_of_a_running_crack_is_its_length_at_any_angle(tmp_path, degrees, law):
    run(STRIP, tmp_path, f"Constants=degrees={degrees}", "Grid/Thickness=0.5", *law)
    area = table(tmp_path / "history.csv")["crack_area"]
    assert area[0] == 0, "the notch is no new crack"
    assert area[-1] == pytest.approx(0.5 * 120, rel=0.05)


@pytest.mark.parametrize(
    "size, normal, horizon",
    [
        ((30, 30), (0, 1), 3.015),
        ((30, 50), (0.6, 0.8), 6),
        ((20, 24, 6), (0, 1, 0), 3.015),
        ((20, 40, 6), (0.6, 0.8, 0), 3.015),
        ((16, 16, 40), (0.48, 0.6, 0.64), 3.015),
    ],
)
def test_area_of_a_plane_cut_holds_up_to_the_surfaces(tmp_path, size, normal, horizon):
    dim = len(size)
    options = pulled_apart(dim, size, normal, [side / 2 + 0.01 for side in size])
    run(DECKS / f"unit_box_{dim}d.prm", tmp_path, *options, f"Model/Horizon in spacings={horizon}")
    axis = np.argmax(normal)
    exact = np.prod(size) / size[axis] / normal[axis]
    assert table(tmp_path / "history.csv")["crack_area"][-1] == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize("form", ["vtu", "hdf5"])
@pytest.mark.parametrize("size, normal", [((300, 70), (0.6, 0.8)), ((30, 70, 14), (0.8, 0.6, 0))])
def test_fragments_are_listed_and_warp_apart_unstretched(tmp_path, form, size, normal):
    dim = len(size)
    centre = [side / 3 for side in size]
    options = [*pulled_apart(dim, size, normal, centre), f"Output/Format={form}", ALL_FIELDS]
    run(DECKS / f"unit_box_{dim}d.prm", tmp_path, *options, "Materials/solid/Density=3", ranks=2)

    points = table(tmp_path / "points.csv")
    x = np.array([points[axis] for axis in "xyz"[:dim]]).T
    flies = (x - centre) @ normal > 0
    assert flies.mean() > 0.5 and np.array_equal(points["fragment"], ~flies)
    found = table(tmp_path / "fragments.csv")
    assert summary(tmp_path)["fragments"] == 2 and list(found["fragment"]) == [0, 1]
    assert list(found["points"]) == list(found["volume"]) == [flies.sum(), (~flies).sum()]
    assert list(found["mass"]) == list(3 * found["volume"])
    assert found["y"] == pytest.approx([x[flies, 1].mean(), x[~flies, 1].mean()])
    assert found["vx"] == pytest.approx([normal[0], 0])
    assert found["ux"] == pytest.approx(found["vx"])

    cells = fields(series(tmp_path)[-1][1])
    moved = cells["displacement"][:, :, 0]
    assert np.ptp(moved, axis=1).max() < 1e-6, "no cell is stretched across the crack"
    assert np.allclose(moved, normal[0] * (1 - cells["fragment"][:, :, 0]))
    assert set(np.unique(cells["failure_time"])) <= set(points["failure_time"].astype("f4"))


def test_piece_that_hangs_by_a_few_bonds_is_no_fragment(tmp_path):
    """Only a few bonds pass through the gap between two cracks, at x = 7.5."""
    cracks = ["Cracks/left/Vertices=-1, 5; 7.4, 5", "Cracks/right/Vertices=7.6, 5; 17, 5"]
    box = [DECKS / "unit_box_2d.prm", tmp_path, "Solver/End time=1"]
    run(*box, *cracks)
    assert summary(tmp_path)["fragments"] == 1
    run(*box, "Cracks/through/Vertices=-1, 5; 17, 5")
    assert summary(tmp_path)["fragments"] == 2
    assert not (tmp_path / "fragments.csv").exists(), "no bond broke"


def test_failure_time_follows_the_crack_and_outlasts_a_restart(tmp_path):
    options = [ALL_FIELDS, "Output/History interval=1", "Output/Checkpoint interval=1000"]
    run(STRIP, tmp_path / "whole", *options)
    points, history = (table(tmp_path / "whole" / name) for name in ("points.csv", "history.csv"))
    time, x = points["failure_time"], points["x"]
    assert set(time[(x < -46) | (abs(points["y"]) > 5)]) == {-1}
    assert time[time >= 0].min() == history["time"][history["broken_bonds"] > 0][0]
    beside = (points["y"] == 0.5) & (x > -35) & (x < 70)
    front = -40 + np.interp(time[beside], history["time"], history["crack_area"])
    assert np.abs(front - x[beside]).max() < 6, "two horizons"

    run(STRIP, tmp_path / "parts", *options, "Solver/Steps=200", ranks=2)
    assert 0 < table(tmp_path / "parts" / "history.csv")["crack_area"][-1] < 100
    run(STRIP, tmp_path / "parts", *options, "--resume", threads=2)
    assert_same_results(tmp_path / "parts", tmp_path / "whole")
