"""Every case of doc/verification.md on contact holds its tolerance."""

from pathlib import Path

import pytest

from harness import PROGRAM

import cases  # harness has put the examples on the path
import contact_cases


@pytest.mark.parametrize("name", contact_cases.SLOW)
def test_case_holds(name):
    assert cases.measure(contact_cases.CASES[name], Path(PROGRAM).parent / "verification")
