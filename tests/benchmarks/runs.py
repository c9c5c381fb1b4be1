"""Runs the program for the benchmarks."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable

HERE = Path(__file__).resolve().parent
DECKS = HERE.parents[1] / "prm"
ROUNDS = 3
Summary = dict[str, Any]

# The benchmarks use the modules that the scripts in examples/ use.
sys.path.insert(0, str(HERE.parents[1] / "examples"))
from run_tables import print_head, print_row, rounded  # noqa: E402, F401


class Program:
    def __init__(self, build: Path):
        self.path = build / "perideal"

    def run(self, deck: Path, *settings: str, ranks: int = 1, threads: int = 1) -> Summary:
        """Without field files unless the settings ask for them."""
        as_any_user = {
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
        }
        with tempfile.TemporaryDirectory() as output:
            command = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
            command += [
                str(self.path),
                str(deck),
                "--quiet",
                "--threads",
                str(threads),
                "--output",
                output,
            ]
            plain = ["Output/Format=none", "Output/Point table=false"]
            command += [f"--set={setting}" for setting in [*plain, *settings]]
            subprocess.run(command, check=True, env={**os.environ, **as_any_user})
            return json.loads(Path(output, "summary.json").read_text())

    def box(self, size: tuple[int, ...], m: float, *settings: str, **how: int) -> Summary:
        if len(size) == 3:
            return self.run(
                HERE / "struck_block.prm",
                "Constants=nx={}, ny={}, nz={}, m={}".format(*size, m),
                *settings,
                **how,
            )
        return self.run(
            DECKS / "glass_plate.prm",
            "Grid/Lower corner=-0.04, -0.02",
            "Grid/Upper corner=0.04, 0.02",
            "Grid/Points={}, {}".format(*size),
            f"Model/Horizon in spacings={m}",
            "Solver/Time step=1e-9",
            "Solver/Steps=60",
            *settings,
            **how,
        )


def step_cost(summary: Summary) -> float:
    """In nanoseconds for each point."""
    return 1e9 * summary["seconds"]["loop"] / summary["steps"] / summary["points"]


def race(*tasks: Callable[[], float], rounds: int = ROUNDS) -> list[float]:
    """The least result of each. They take turns, so that noise on the machine meets them all."""
    turns = [[task() for task in tasks] for _ in range(rounds)]
    return [min(results) for results in zip(*turns)]


def name_of(size: tuple[int, ...], m: float) -> str:
    return "×".join(map(str, size)) + f", m = {m}"
