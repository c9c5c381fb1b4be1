"""Times whole runs of the program against their baselines, and prints Markdown tables."""

import argparse
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable

HERE = Path(__file__).resolve().parent
DECKS = HERE.parents[1] / "prm"
ROUNDS = 3
Summary = dict[str, Any]


class Program:
    def __init__(self, build: Path):
        self.path = build / "perideal"

    def run(self, deck: Path, *settings: str, ranks: int = 1) -> Summary:
        """On one thread of each rank, and without field files unless the settings ask for them."""
        as_any_user = {
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_oob_tcp_if_include": "lo",
            "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
        }
        with tempfile.TemporaryDirectory() as output:
            command = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
            command += [str(self.path), str(deck), "--quiet", "--threads", "1", "--output", output]
            plain = ["Output/Format=none", "Output/Point table=false"]
            command += [f"--set={setting}" for setting in [*plain, *settings]]
            subprocess.run(command, check=True, env={**os.environ, **as_any_user})
            return json.loads(Path(output, "summary.json").read_text())

    def box(self, size: tuple[int, ...], m: float, *settings: str, ranks: int = 1) -> Summary:
        if len(size) == 3:
            return self.run(
                HERE / "struck_block.prm",
                "Constants=nx={}, ny={}, nz={}, m={}".format(*size, m),
                *settings,
                ranks=ranks,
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
            ranks=ranks,
        )


def step_cost(summary: Summary) -> float:
    """In nanoseconds for each point."""
    return 1e9 * summary["seconds"]["loop"] / summary["steps"] / summary["points"]


def race(*tasks: Callable[[], float]) -> list[float]:
    """The least result of each. They take turns, so that noise on the machine meets them all."""
    rounds = [[task() for task in tasks] for _ in range(ROUNDS)]
    return [min(results) for results in zip(*rounds)]


def print_row(*cells: object) -> None:
    texts = (
        f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else str(cell) for cell in cells
    )
    print("| " + " | ".join(texts) + " |", flush=True)


def print_head(title: str, *cells: str) -> None:
    print(f"\n{title}\n")
    print_row(*cells)
    print_row(*["---"] * len(cells))


def name_of(size: tuple[int, ...], m: float) -> str:
    return "×".join(map(str, size)) + f", m = {m}"


def lammps_cost(size: tuple[int, ...], m: float, skin: float) -> float:
    variables = {"nx": size[0], "ny": size[1], "nz": size[2], "m": m, "skin": skin, "steps": 10}
    command = ["lmp", "-in", str(HERE / "lammps_block.in"), "-log", "none"]
    for name, value in variables.items():
        command += ["-var", name, str(value)]
    log = subprocess.check_output(command, text=True, env={**os.environ, "OMP_NUM_THREADS": "1"})
    ((seconds, steps, points),) = re.findall(
        r"Loop time of (\S+) .* (\d+) steps with (\d+) atoms", log
    )
    return 1e9 * float(seconds) / int(steps) / int(points)


def lammps(program: Program) -> None:
    print_head(
        "A step beside LAMMPS, in ns per point",
        "Case",
        "LAMMPS",
        "Linear",
        "Ratio",
        "Finite kinematics",
        "Ratio",
    )
    for size, m, skin in ((200, 100, 9), 3.015, 1e-4), ((40, 30, 18), 6.015, 5e-5):
        theirs, linear, finite = race(
            lambda: lammps_cost(size, m, skin),
            lambda: step_cost(program.box(size, m)),
            lambda: step_cost(program.box(size, m, "Model/Kinematics=finite", "Solver/Steps=50")),
        )
        print_row(name_of(size, m), theirs, linear, theirs / linear, finite, theirs / finite)


def screening(program: Program) -> None:
    print_head(
        "The bond test over the whole run of the pre-cracked plate",
        "Case",
        "Step, ns per point",
        "Bond test's share",
        "Bonds broken",
    )
    for side, m in (500, 3), (1500, 9):
        run = program.run(DECKS / "precracked_plate.prm", f"Grid/Spacing=0.05/{side}")
        share = run["seconds"]["fracture"] / run["seconds"]["loop"]
        print_row(
            name_of((side, side), m), step_cost(run), f"{share:.0%}", f"{run['broken_bonds']:,}"
        )


def impact(program: Program) -> None:
    print_head(
        "The mean step of the Kalthoff-Winkler run, in ns per point",
        "Whole run",
        "Intact block",
        "Ratio",
    )
    whole, intact = race(
        lambda: step_cost(program.run(DECKS / "kalthoff_winkler.prm")),
        lambda: step_cost(program.box((200, 100, 9), 3.015, "Solver/Steps=500")),
    )
    print_row(whole, intact, whole / intact)


def ranks(program: Program) -> None:
    print_head(
        "Two ranks against one, in ns per point and step",
        "Case",
        "One rank",
        "Two ranks",
        "Gain",
        "Field memory of the larger rank",
    )
    for size, small in ((400, 200, 18), (16, 16, 9)), ((3200, 1600), (40, 20)):
        memory: dict[int, float] = {}

        def cost(count: int) -> float:
            run = program.box(size, 3.015, "Solver/Steps=60", ranks=count)
            empty = program.box(small, 3.015, "Solver/Steps=1", ranks=count)
            memory[count] = run["peak_memory_bytes"] - empty["peak_memory_bytes"]
            return step_cost(run)

        one, two = race(lambda: cost(1), lambda: cost(2))
        print_row(name_of(size, 3.015), one, two, one / two, f"{memory[2] / memory[1]:.0%}")


def memory(program: Program) -> None:
    print_head(
        "Peak memory of a run with fracture and field files, in bytes per added point",
        "From",
        "To",
        "Bytes",
    )
    defaults = ["Model/Quadrature=fitted", "Model/Surface correction=folded"]
    for small, large, m in (
        ((800, 400), (2400, 1200), 3.015),
        ((800, 400), (2400, 1200), 12.0),
        ((200, 100, 9), (600, 300, 9), 3.015),
        ((60, 60, 60), (120, 120, 120), 6.015),
    ):
        a, b = (
            program.box(size, m, "Solver/Steps=2", "Output/Format=vtu", *defaults)
            for size in (small, large)
        )
        print_row(
            name_of(small, m),
            name_of(large, m),
            (b["peak_memory_bytes"] - a["peak_memory_bytes"]) / (b["points"] - a["points"]),
        )


def main() -> None:
    whole_runs = {table.__name__: table for table in (lammps, screening, impact, ranks, memory)}
    known = ["paper", "threads", "auto", "shattered", "models", "checkpoint", *whole_runs]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    parser.add_argument("tables", nargs="*", help=f"by default all: {', '.join(known)}")
    arguments = parser.parse_args()
    for table in arguments.tables or known:
        if table in whole_runs:
            whole_runs[table](Program(arguments.build))
        elif table in known:
            subprocess.run([arguments.build / "perideal_benchmark", table], check=True)
        else:
            parser.error(f"there is no table '{table}'. Choose from: {', '.join(known)}")


if __name__ == "__main__":
    main()
