"""Every case of doc/verification.md on toughness and strength holds its tolerance."""

from pathlib import Path

import pytest

from harness import PROGRAM

import fracture_cases  # harness has put the examples on the path


@pytest.mark.parametrize("name", fracture_cases.CASES)
def test_case_holds(name):
    assert fracture_cases.measure(name, Path(PROGRAM).parent / "verification")
