"""Every case of doc/verification.md on toughness and strength holds its tolerance, but one."""

from pathlib import Path

import pytest

from harness import PROGRAM

import cases  # harness has put the examples on the path
import fracture_cases


@pytest.mark.parametrize("name", fracture_cases.CASES)
def test_case_holds(name, request):
    if name == "kink_near_a_row":
        reason = "cracks lean towards the grid; see doc/limits.md"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))
    assert cases.measure(fracture_cases.CASES[name], Path(PROGRAM).parent / "verification")
