"""Every case of doc/verification.md on toughness and strength holds its tolerance."""

from pathlib import Path

import pytest

import fracture_cases
from harness import PROGRAM


@pytest.mark.parametrize("name", fracture_cases.CASES)
def test_case_holds(name):
    assert fracture_cases.measure(name, Path(PROGRAM).parent / "verification")
