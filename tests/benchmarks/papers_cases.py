"""The four cases of Liu, Tian, Don and Wang on their grids, and how the cost of a point scales."""

import os
from dataclasses import dataclass
from math import prod

import matplotlib.pyplot as plt

from runs import DECKS, HERE, Program, Summary, name_of, print_head, print_row, rounded, step_cost

# A run that would take longer is timed over a stretch, and extrapolated.
LONGEST_RUN = 60 * float(os.environ.get("PERIDEAL_LONGEST_MINUTES", 20))
STRETCH = 5
THREADS = os.cpu_count() or 1


@dataclass
class Case:
    name: str
    deck: str
    grid: str
    steps: int
    papers_seconds: float  # their set-up, stepping and bond test together

    def run(self, program: Program, operator: str, steps: int) -> Summary:
        length = [f"Solver/Steps={steps}"]
        if self.deck in ("plate", "block"):
            length = ["Solver/Tolerance=0", f"Solver/Maximum iterations={steps}"]
        return program.run(
            DECKS / f"{self.deck}.prm",
            self.grid,
            f"Solver/Operator={operator}",
            *length,
            threads=THREADS,
        )


MINUTE, HOUR = 60, 3600
CASES = [
    *(
        Case(f"Plate {n}×{n // 2}", "plate", f"Grid/Points={n}, {n // 2}", steps, seconds)
        for n, steps, seconds in [
            (400, 3000, 174),
            (800, 4000, 15 * MINUTE),
            (1600, 5000, 92 * MINUTE),
            (3200, 6000, 18.4 * HOUR),
            (6400, 7000, 178 * HOUR),
        ]
    ),
    *(
        Case(f"Pre-cracked {n}²", "precracked_plate", f"Constants=across={n}", 1250, seconds)
        for n, seconds in [
            (600, 14 * MINUTE),
            (1200, 4.3 * HOUR),
            (1800, 24.6 * HOUR),
            (2400, 79 * HOUR),
            (3000, 134 * HOUR),
        ]
    ),
    *(
        Case(
            f"Block {100 * n}×{30 * n}×{30 * n}",
            "block",
            f"Grid/Spacing=0.01/{n}",
            1000 * n,
            seconds,
        )
        for n, seconds in [(1, 217), (2, 69 * MINUTE), (3, 12.5 * HOUR)]
    ),
    Case("Kalthoff-Winkler 201×101×9", "kalthoff_winkler", "Grid/Points=201, 101, 9", 1350, HOUR),
    Case(
        "Kalthoff-Winkler 402×202×18",
        "kalthoff_winkler_fine",
        "Grid/Points=402, 202, 18",
        1350,
        26.8 * HOUR,
    ),
]


def duration(seconds: float) -> str:
    for unit, length in ("d", 48 * HOUR), ("h", 2 * HOUR), ("min", 2 * MINUTE):
        if seconds > length:
            return f"{rounded(2 * seconds / length)} {unit}"
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:.0f} s"


def measure(program: Program, case: Case, operator: str) -> tuple[Summary, float]:
    """A run, and the factor from its loop to that of the whole case."""
    short = case.run(program, operator, STRETCH)
    factor = case.steps / (STRETCH + (3 if short["iterations"] else 1))  # products at the ends
    if short["seconds"]["setup"] + factor * short["seconds"]["loop"] > LONGEST_RUN:
        return short, factor
    return case.run(program, operator, case.steps), 1


def cases(program: Program) -> None:
    print_head(
        f"The paper's cases on {THREADS} threads. ~ is extrapolated",
        "Case",
        "Operator",
        "Set-up",
        "Stepping",
        "Bond test",
        "MB",
        "Total",
        "The paper's total",
    )
    cost_of_bond: dict[str, float] = {}
    for case in CASES:
        for operator in "auto", "reference":
            family = case.deck.removesuffix("_fine")
            papers = duration(case.papers_seconds) if operator == "auto" else ""
            if operator == "auto":
                run, factor = measure(program, case, operator)
            elif (step := cost_of_bond.get(family, 0) * run["bonds"]) > 5:
                print_row("", operator, "", "", "", "", "~" + duration(step * case.steps), "")
                continue  # even a stretch is too long, so this goes by the bonds of the last grid
            else:
                run, factor = measure(program, case, operator)
                cost_of_bond[family] = factor * run["seconds"]["loop"] / case.steps / run["bonds"]
            seconds = run["seconds"]
            mark = "~" if factor > 1 else ""
            print_row(
                case.name if operator == "auto" else "",
                run["operator"],
                duration(seconds["setup"]),
                mark + duration(factor * (seconds["loop"] - seconds["fracture"])),
                mark + duration(factor * seconds["fracture"]) if seconds["fracture"] else "",
                round(run["peak_memory_bytes"] / 1e6),
                mark + duration(seconds["setup"] + factor * seconds["loop"]),
                papers,
            )


def scaling(program: Program) -> None:
    """Also draws doc/images/scaling.png."""
    print_head("A step with its bond test, per point, on one core", "Case", "ns", "Bytes")
    plt.switch_backend("Agg")
    _, (by_size, by_horizon) = plt.subplots(1, 2, figsize=(9, 3.4), sharey=True)
    measured: dict[tuple[tuple[int, ...], float], float] = {}

    def cost(size: tuple[int, ...], m: float) -> float:
        if (size, m) not in measured:
            settings = ["Solver/Steps=30", "Model/Surface correction=none"]
            runs = [program.box(size, m, *settings) for _ in range(2)]
            empty = program.box((16, 16, 9) if len(size) == 3 else (40, 20), 3, *settings)
            measured[size, m] = min(map(step_cost, runs))
            added = runs[0]["peak_memory_bytes"] - empty["peak_memory_bytes"]
            print_row(name_of(size, m), measured[size, m], added / runs[0]["points"])
        return measured[size, m]

    plates: list[tuple[int, ...]] = [(400, 200), (1280, 640), (4000, 2000)]
    blocks: list[tuple[int, ...]] = [(70, 35, 35), (150, 75, 75), (320, 160, 160)]
    for name, sizes, horizons in ("2D", plates, [3, 6, 12, 24, 48]), ("3D", blocks, [3, 4, 6, 9]):
        for m in horizons[0], horizons[2]:
            by_size.loglog(
                [prod(size) for size in sizes],
                [cost(size, m) for size in sizes],
                "o-",
                label=f"{name}, m = {m}",
            )
        by_horizon.loglog(
            horizons,
            [cost(sizes[1], m) for m in horizons],
            "o-",
            label=f"{name}, 0.8 million points",
        )
    by_size.set(xlabel="points", ylabel="ns per point and step")
    by_horizon.set(xlabel="horizon in spacings")
    by_horizon.minorticks_off()
    by_horizon.set_xticks([3, 6, 12, 24, 48], [3, 6, 12, 24, 48])
    by_horizon.set_yticks([10, 20, 50, 100, 200], [10, 20, 50, 100, 200])
    by_size.legend(fontsize="small", ncol=2)
    by_horizon.legend(fontsize="small")
    plt.savefig(HERE.parents[1] / "doc" / "images" / "scaling.png", dpi=100, bbox_inches="tight")
