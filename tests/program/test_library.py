"""Starts the tests of the public interface, as hosts on one rank and on several."""

import os
import subprocess
from pathlib import Path

import pytest

from harness import MPI_ENVIRONMENT, PROGRAM, mpirun


@pytest.mark.parametrize("ranks, suites", [(1, "*"), (3, "Shared*")])
def test_library(tmp_path, ranks, suites):
    tests = Path(PROGRAM).with_name("perideal_library_tests")
    subprocess.run(
        [*mpirun(ranks), tests, f"--gtest_filter={suites}"],
        check=True,
        cwd=tmp_path,
        env={**os.environ, **MPI_ENVIRONMENT},
        timeout=700,
    )
