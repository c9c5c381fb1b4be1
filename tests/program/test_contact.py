"""Contact and friction, as a user meets them."""

import numpy as np
import pytest

from harness import DECKS, ROOT, run, table

import cases  # harness has put the examples on the path
import contact_cases

DRAGGED = DECKS / "dragged_block.prm"
COLLISION = ROOT / "prm" / "collision.prm"
CLOSED_CRACK = ROOT / "prm" / "verification" / "closed_crack.prm"
DYNAMIC = ["Solver/Type=verlet", "Solver/Steps=", "Solver/End time=40"]


@pytest.mark.parametrize("name", ["pressed_shut", "two_bars", "block_on_slope"])
def test_case_of_the_manual_holds(name, tmp_path):
    """'./run verify' runs the others too."""
    assert cases.measure(contact_cases.CASES[name], tmp_path)


def test_sphere_presses_a_half_space_with_hertzs_force():
    force = contact_cases.hertz_force(quarter=True)
    assert force.holds(), force


def test_dragged_block_slides_at_coulombs_force_and_friction_takes_the_work(tmp_path):
    run(DRAGGED, tmp_path)
    history = table(tmp_path / "history.csv")
    assert history["platen_fx"][2:] == pytest.approx(-0.3 * history["platen_fy"][2:], rel=0.01)
    assert history["ground_fx"] == pytest.approx(-history["platen_fx"], abs=1e-5)
    held = history["strain_energy"] + history["dissipated_energy"]
    # The increment in which the crack faces hand over misses the friction of a tenth of a cell.
    assert held == pytest.approx(history["external_work"], abs=0.1 * history["platen_fx"][-1])
    # The contact of far sliding is softer than that of a crack, but takes over its pressure.
    assert history["platen_fy"][2:] == pytest.approx(history["platen_fy"][1], rel=0.15)
    points = table(tmp_path / "points.csv")
    assert points["ux"][points["y"] > 8].mean() == pytest.approx(3, abs=0.05)


def test_static_contact_resumes_on_other_ranks(tmp_path):
    end = ["Solver/Steps=3", "Solver/End time=3"]  # the block slides in the second and third step
    run(DRAGGED, tmp_path / "whole", *end)
    stop = ["Solver/Steps=2", "Solver/End time=2", "Output/Checkpoint interval=100000"]
    run(DRAGGED, tmp_path / "parted", *stop, ranks=2)
    run(DRAGGED, tmp_path / "parted", *end, "--resume", ranks=3)
    found, expected = (table(tmp_path / name / "history.csv") for name in ("parted", "whole"))
    assert (np.diff(expected["dissipated_energy"])[1:] > 0).all()
    for column in "platen_fx", "platen_fy", "dissipated_energy":
        assert found[column] == pytest.approx(expected[column], rel=1e-4, abs=1e-7)


def test_relaxation_finds_the_same_slip_as_conjugate_gradients(tmp_path):
    small = ["Constants=size=20, half=10", "Contact/Friction=0.4", "Solver/Tolerance=1e-6"]
    for solver in "cg", "adr":
        run(CLOSED_CRACK, tmp_path / solver, *small, f"Solver/Type={solver}")
    cg, adr = (table(tmp_path / solver / "points.csv")["uy"] for solver in ("cg", "adr"))
    assert np.abs(cg - adr).max() < 0.01 * np.abs(cg).max()


def test_static_jump_that_contact_cannot_follow_is_refused(tmp_path):
    jump = "Impactors/platen/Displacement=t > 1 ? 3 : 0; -0.02*min(t, 1)"
    assert "too far for contact" in run(DRAGGED, tmp_path, jump, status=1).stderr


@pytest.mark.parametrize("drag", [0.02, 2])
def test_stage_keeps_the_pressure_and_the_shear_of_contact(drag, tmp_path):
    held = [
        "Impactors/platen/Displacement=0; 5",
        "Constraints/grip/Region=y > 13",
        *(f"Materials/{name}/Density=1" for name in ("base", "block")),
    ]
    there_and_back = f"{drag}*max(0, min(t - 1, 1)) - 0.005*max(0, t - 3); -0.02*min(t, 1)"
    moved = [f"Constraints/grip/Displacement={there_and_back}", "Output/Checkpoint interval=100000"]
    run(DRAGGED, tmp_path / "first", *held, *moved)
    stage = [
        f"Initial conditions/Checkpoint={tmp_path / 'first' / 'checkpoint.h5'}",
        "Constraints/grip/Velocity=0; 0",
    ]
    run(DRAGGED, tmp_path / "second", *held, *stage, *DYNAMIC)
    first, second = (table(tmp_path / name / "history.csv") for name in ("first", "second"))
    assert second["kinetic_energy"].max() < 1e-6 * first["strain_energy"][-1]
    assert second["grip_fx"][-1] == pytest.approx(first["grip_fx"][-1], rel=0.01)


@pytest.mark.parametrize("solver", [[], DYNAMIC])
def test_tool_that_runs_over_held_points_is_reported(solver, tmp_path):
    held = ["Constraints/ground/Region=1", "Impactors/platen/Displacement=0; -0.1*t"]
    dense = [f"Materials/{name}/Density=1" for name in ("base", "block")]
    text = run(DRAGGED, tmp_path, *held, *dense, *solver).stderr
    assert text.count("it has run over the point") == 1


@pytest.mark.parametrize(
    "deck, options, warns",
    [
        (COLLISION, ["Solver/End time=1e-3"], True),
        (COLLISION, ["Solver/End time=1e-3", "Constants=speed=-9"], False),
        (CLOSED_CRACK, [], True),
        (CLOSED_CRACK, ["Constants=stress=-1e-4"], False),
    ],
)
def test_run_without_contact_warns_once_if_surfaces_pass(deck, options, warns, tmp_path):
    text = run(deck, tmp_path, "Contact/Enabled=false", *options).stderr
    assert text.count("Contact/Enabled") == (1 if warns else 0)


@pytest.mark.parametrize(
    "options, entry",
    [
        (["Contact/Enabled=false"], "Contact/Friction"),
        (["Contact/Friction=-1"], "Contact/Friction"),
        (["Impactors/platen/Friction=30"], "Impactors/platen/Friction"),
        (["Interfaces/sole/Critical stretch=0.1"], "Interfaces/sole/Bonded"),
        (["Impactors/platen/Mass=1"], "Impactors/platen/Mass"),
        (["Impactors/platen/Radius=3"], "Impactors/platen/Radius"),
        (["Impactors/platen/Normal=0, 0"], "Impactors/platen/Normal"),
        (["Impactors/platen/Normal=0, 1"], "Impactors/platen/Center"),
        (["Impactors/platen/Displacement=0; -x*t"], "Impactors/platen/Displacement"),
    ],
)
def test_bad_contact_input_is_refused_by_name(options, entry, tmp_path):
    assert entry in run(DRAGGED, tmp_path, *options, status=2).stderr
