"""Every case of doc/verification.md on toughness and strength holds its tolerance, but one."""

from pathlib import Path

import pytest

from harness import PROGRAM

import fracture_cases  # harness has put the examples on the path


@pytest.mark.parametrize("name", fracture_cases.CASES)
def test_case_holds(name, request):
    if name == "kink_near_a_row":
        reason = "cracks lean towards the grid; see doc/limits.md"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))
    assert fracture_cases.measure(name, Path(PROGRAM).parent / "verification")
