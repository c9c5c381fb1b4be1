"""Stages: a run that starts from the checkpoint of another."""

import pytest

from harness import DECKS, ROOT, assert_same_results, point_rows, run, summary, table
from released import RELEASED
from test_released import unpack

STRIP = DECKS / "held_strip.prm"
SAVED = ["Output/Checkpoint interval=1000000", "Output/Point table=true"]
AT_REST = ["Solver/Type=verlet", "Solver/Steps=200", "Constraints/r/Velocity=free; 0"]


def after(output):
    return f"Initial conditions/Checkpoint={output / 'checkpoint.h5'}"


@pytest.fixture(scope="module")
def cracked(tmp_path_factory):
    """The strip in equilibrium, eased a little after its crack has started."""
    eased = "Constraints/r/Displacement=free; 0.02*min(t, 0.2 - t)"
    output = tmp_path_factory.mktemp("cracked")
    run(STRIP, output, *SAVED, "Solver/End time=0.11", "Solver/Steps=11", eased)
    assert 0 < table(output / "history.csv")["crack_area"][-1] < 20
    return output


def test_prestressed_strip_stays_at_rest_until_it_is_struck(tmp_path, cracked):
    blow = ["Loads/blow/Traction=0; 50*(t > 1e-5)", "Loads/blow/Face=+x"]
    options = [after(cracked), *AT_REST, *blow, *SAVED, "Output/Format=vtu"]
    run(STRIP, tmp_path / "whole", *options)
    before, history = table(cracked / "history.csv"), table(tmp_path / "whole" / "history.csv")
    quiet = history["time"] < 1e-5
    assert history["time"][0] == 0 and quiet.sum() > 3
    for name in "strain_energy", "fracture_energy", "broken_bonds", "crack_area", "r_fy":
        assert history[name][quiet] == pytest.approx(before[name][-1], rel=1e-4), name
    assert history["kinetic_energy"][quiet].max() < 1e-8 * before["strain_energy"][-1]
    assert history["kinetic_energy"][-1] > 1e-3 * before["strain_energy"][-1]

    parts = [STRIP, tmp_path / "parts", *options, "Output/Interval=200"]
    run(*parts, "Solver/Steps=100", ranks=2)
    run(*parts, "Initial conditions/Checkpoint=gone.h5", "--resume")
    assert_same_results(tmp_path / "parts", tmp_path / "whole")


def test_static_stage_goes_on_as_one_run_does(tmp_path, cracked):
    # Both take the same load steps, since those decide in which round a bond is judged.
    whole = "Constraints/r/Displacement=free; 0.02*max(min(t, 0.2 - t), 0.09 + 1.4*(t - 0.11))"
    run(STRIP, tmp_path / "one", whole, "Solver/End time=0.12", "Solver/Steps=12")
    further = "Constraints/r/Displacement=free; 0.02*(0.09 + 1.4*t)"
    run(STRIP, tmp_path / "two", after(cracked), further, "Solver/End time=0.01")
    one, two = (table(tmp_path / name / "history.csv") for name in ("one", "two"))
    assert two["fracture_energy"][-1] > 1.1 * two["fracture_energy"][0]
    # The runs end before the crack turns unstable, where even Steps changes its path.
    for name in "strain_energy", "fracture_energy", "r_fy":
        assert two[name][-1] == pytest.approx(one[name][-1], rel=1e-3), name


@pytest.mark.parametrize("grip, jumps", [("0.02*(0.09 + t)", False), ("0.02*t", True)])
def test_grip_that_jumps_at_the_start_of_a_stage_is_warned_of(tmp_path, cracked, grip, jumps):
    options = ["Solver/Type=verlet", "Solver/Steps=1", f"Constraints/r/Displacement=free; {grip}"]
    assert ("they jump" in run(STRIP, tmp_path, after(cracked), *options).stderr) == jumps


def test_static_stage_starts_between_the_platens_of_the_run_before(tmp_path):
    disc = ROOT / "prm" / "brazilian_disc.prm"
    common = ["Constants=h=radius/10", "Solver/Steps=1"]
    run(disc, tmp_path / "one", *common, "Solver/End time=0.3")
    run(disc, tmp_path / "first", *common, "Solver/End time=0.2", *SAVED)
    further = ["Impactors/top/Displacement=0; -travel*(0.2 + t)", "Solver/End time=0.1"]
    further.append("Impactors/bottom/Displacement=0; travel*(0.2 + t)")
    run(disc, tmp_path / "two", *common, after(tmp_path / "first"), *further)
    one, first, two = (table(tmp_path / name / "history.csv") for name in ("one", "first", "two"))
    assert two["top_fy"][-1] == pytest.approx(one["top_fy"][-1], rel=0.01)
    work = first["external_work"][-1] + two["external_work"][-1]
    assert work == pytest.approx(one["external_work"][-1], rel=0.01)


def test_dynamic_stage_goes_on_as_one_run_does_in_3d(tmp_path):
    box = DECKS / "unit_box_3d.prm"
    common = ["Materials/solid/Fracture energy=1e-4", "Solver/Time step=0.25"]
    burst = "Initial conditions/Velocity=0; 0; 0.02*(z > 3)"
    run(box, tmp_path / "one", *common, burst, "Solver/Steps=30")
    run(box, tmp_path / "first", *common, burst, "Solver/Steps=4", *SAVED)
    run(box, tmp_path / "two", *common, after(tmp_path / "first"), "Solver/Steps=26")
    assert summary(tmp_path / "one")["broken_bonds"] > summary(tmp_path / "first")["broken_bonds"]
    assert point_rows(tmp_path / "two") == point_rows(tmp_path / "one")


@pytest.mark.parametrize(
    "change, words",
    [
        ("Grid/Upper corner=41, 20", "in Grid"),
        ("Geometry/Region=x + y > 1.5", "in Geometry"),
        ("Model/Horizon in spacings=4", "in Model/Horizon"),
        ("Materials/m/Elastic modulus=1", "Elastic modulus"),
        ("Cracks/c/Vertices=0, 10; 12, 10", "in Cracks"),
        ("Materials/m/Softening=none", "softened bonds"),
        ("Initial conditions/Velocity=1; 0", "beside 'Velocity'"),
        ("Initial conditions/Checkpoint=missing.h5", "no file"),
    ],
)
def test_another_body_is_refused_by_name(tmp_path, cracked, change, words):
    error = run(STRIP, tmp_path, after(cracked), *AT_REST, change, status=2).stderr
    assert "Initial conditions/Checkpoint" in error and words in error


def test_stage_does_not_overwrite_its_own_start(cracked):
    assert "own directory" in run(STRIP, cracked, after(cracked), status=2).stderr
    assert (cracked / "checkpoint.h5").exists()


def test_stage_starts_from_a_checkpoint_of_version_1(tmp_path):
    deck = RELEASED / "decks" / "cg.prm"
    old = unpack("cg", "after_step", tmp_path / "old")
    run(deck, tmp_path / "new", after(old))
    before, history = table(old / "history.csv"), table(tmp_path / "new" / "history.csv")
    for name in "probe1_uy", "broken_bonds", "fracture_energy":
        assert history[name][0] == before[name][-1] > 0, name
    other = run(deck, tmp_path / "new", after(old), "Model/Horizon in spacings=2", status=2)
    assert "in Model/Horizon" in other.stderr
    unsettled = unpack("cg", "within_step", tmp_path / "unsettled")
    assert "no equilibrium" in run(deck, tmp_path / "new", after(unsettled), status=2).stderr
