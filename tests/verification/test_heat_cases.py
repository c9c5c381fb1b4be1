"""The runs with heat that tests/program has no time for."""

import pytest

from harness import COHESIVE, STATE_BASED, run
from test_heat import BAR, assert_same_bits_after_a_restart_on_other_ranks


@pytest.mark.parametrize(
    "deck, options",
    [
        ("busy_3d.prm", ["Solver/Precision=mixed", "Geometry/Symmetry=-z", "Grid/Spacing=2"]),
        ("busy_2d.prm", [*STATE_BASED, *COHESIVE, "Geometry/Symmetry=-x", "Contact/Enabled=true"]),
        ("busy_2d.prm", ["Model/Kinematics=finite", "Model/Surface correction=volume"]),
    ],
)
def test_dynamic_run_has_the_same_bits_after_a_restart_on_other_ranks(tmp_path, deck, options):
    assert_same_bits_after_a_restart_on_other_ranks(tmp_path, deck, *options)


def test_heating_need_be_finite_only_up_to_the_end(tmp_path):
    options = ["Solver/Type=verlet", "Solver/Time step=0.25", "Heating/a/Flux=sqrt(50 - t)"]
    run(BAR, tmp_path / "short", *options, "Solver/End time=50")
    failure = run(BAR, tmp_path / "long", *options, "Solver/End time=51", status=1)
    assert "Heating/a/Flux is" in failure.stderr
