"""Long plastic runs are reproducible."""

import pytest

from harness import assert_same_results, run
from test_plasticity import (
    SAVED,
    STATIC,
    STRIP,
    assert_same_bits_on_any_ranks_and_across_a_checkpoint,
)


@pytest.mark.parametrize(
    "deck, options",
    [
        ("busy_2d.prm", ["Model/Kinematics=finite", "Solver/Precision=mixed"]),
        ("busy_2d.prm", ["Solver/Operator=fft", "Contact/Enabled=true"]),
        ("busy_3d.prm", ["Geometry/Symmetry=-x"]),
    ],
)
def test_run_has_the_same_bits_on_any_ranks_and_across_a_checkpoint(tmp_path, deck, options):
    assert_same_bits_on_any_ranks_and_across_a_checkpoint(tmp_path, deck, *options)


def test_static_run_resumes_with_the_same_bits(tmp_path):
    run(STRIP, tmp_path / "whole", *STATIC, "Output/Interval=5")
    parts = [STRIP, tmp_path / "parts", *STATIC, "Output/Interval=5"]
    run(*parts, "Solver/Steps=5", "Solver/End time=500", SAVED)
    run(*parts, "--resume")
    assert_same_results(tmp_path / "parts", tmp_path / "whole")
