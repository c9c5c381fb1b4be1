"""Measures what field files cost, beside another program perideal such as an earlier release."""

import argparse
import os
import time
from functools import partial
from pathlib import Path
from typing import Callable

from runs import DECKS, ROUNDS, Program, name_of, print_head, print_row, race

FRAMES = "Output/Format=vtu"
DEFAULT_MODEL = ["Model/Quadrature=fitted", "Model/Surface correction=folded"]


def whole_run(program: Program, from_launch: bool) -> float:
    """The seconds of the glass plate, by its summary or with the loading of the libraries."""
    start = time.perf_counter()
    summary = program.run(DECKS / "glass_plate.prm", FRAMES, threads=2)
    return time.perf_counter() - start if from_launch else float(summary["seconds"]["total"])


def frame_cost(program: Program, size: tuple[int, ...], threads: int) -> float:
    """The milliseconds by which one more frame lengthens a run, with 50 steps between frames."""
    frames, interval = 6, 50

    def seconds(every: int) -> float:
        steps = [f"Solver/Steps={frames * interval}", f"Output/Interval={every}"]
        summary = program.box(size, 3.015, FRAMES, *steps, *DEFAULT_MODEL, threads=threads)
        return float(summary["seconds"]["total"] - summary["seconds"]["setup"])

    return 1e3 * (seconds(interval) - seconds(0)) / (frames - 1)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, usage="./run benchmark output OTHER [--rounds N]"
    )
    parser.add_argument("program", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("other", type=Path, metavar="OTHER", help="the other program perideal")
    parser.add_argument("--rounds", type=int, default=ROUNDS, metavar="N", help="the best counts")
    arguments = parser.parse_args()
    programs = []
    for path in arguments.program, arguments.other:
        if not os.access(path, os.X_OK) or not path.is_file():
            parser.error(f"{path} is no program")
        programs.append(Program(path.resolve().parent))
        programs[-1].path = path.resolve()

    def compare(title: str, measure: Callable[[Program], float]) -> None:
        own, other = race(*(partial(measure, each) for each in programs), rounds=arguments.rounds)
        print_row(title, own, other, other / own)

    print_head(f"Field files beside {arguments.other}", "Work", "This build", "Other", "Ratio")
    compare("glass_plate, two threads, s", partial(whole_run, from_launch=False))
    compare("The same with the launch, s", partial(whole_run, from_launch=True))
    for size in (708, 354), (200, 140, 9):
        for threads in 1, 2:
            compare(
                f"A frame of {name_of(size, 3.015)}, threads = {threads}, ms",
                partial(frame_cost, size=size, threads=threads),
            )


if __name__ == "__main__":
    main()
