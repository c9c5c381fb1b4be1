#!/usr/bin/env python3
"""Runs the decks behind doc/verification.md, prints its tables and draws its plots."""

import argparse
import subprocess
import tempfile
from pathlib import Path
from typing import Callable

import matplotlib.pyplot as plt
import numpy as np

from crack_angle import crack_angles
from run_tables import Table, energy_gap, print_head, print_row, read_table

ROOT = Path(__file__).resolve().parents[1]

# Microseconds and millimetres of Fig. 9.6b in Madenci and Oterkus, "Peridynamic Theory and Its
# Applications". A model read them off the printed curve, to about 0.1 mm.
BOOK_GROWTH = {
    8: 1.54,
    9: 2.85,
    10: 4.33,
    11: 5.94,
    12: 7.56,
    13: 9.25,
    14: 10.93,
    15: 12.76,
    16: 14.62,
    16.5: 15.71,
}


def run(deck: str, result: str, *settings: str, directory: str = "") -> Table:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(directory or scratch)
        command = [
            str(ROOT / "build" / "perideal"),
            str(ROOT / "prm" / deck),
            "--quiet",
            "--output",
            str(output),
            "--set",
            "Output/Format=none",
        ]
        command += ["--resume"] if (output / "checkpoint.h5").exists() else []
        subprocess.run(command + [f"--set={setting}" for setting in settings], check=True)
        return read_table(output / result)


def elastic_constants(points: Table) -> tuple[float, float]:
    """From the mean strains over the middle half of each axis."""
    axes = [axis for axis in "xyz" if axis in points]
    middle = np.all(
        [np.abs(points[axis]) < (points[axis].max() + 0.5) / 2 for axis in axes], axis=0
    )
    along, across = (np.polyfit(points[a][middle], points["u" + a][middle], 1)[0] for a in "xy")
    return 1e-3 / along, -across / along


def moduli(_: Path) -> None:
    bodies: list[tuple[str, list[str]]] = [
        ("tension_2d.prm", []),
        ("tension_3d.prm", []),
        ("tension_3d.prm", ["Grid/Lower corner=-30, -15, -3", "Grid/Upper corner=30, 15, 3"]),
    ]
    models = {
        f"`{quadrature}`, `{correction}`": [
            f"Model/Quadrature={quadrature}",
            f"Model/Surface correction={correction}",
        ]
        for quadrature, correction in [
            ("ramp", "none"),
            ("fitted", "none"),
            ("fitted", "volume"),
            ("fitted", "energy"),
            ("fitted", "folded"),
        ]
    }
    for ratio in 0.1, 0.3, 0.45:
        models[f"state-based, ν = {ratio}"] = [
            "Model/Type=state-based",
            f"Materials/elastic/Poisson ratio={ratio}",
        ]
    columns = "Model", "E on 100×50", "E on 40×12×12", "E on 60×30×6", "ν on 100×50"
    print_head("The error of the elastic modulus", *columns)
    for name, model in models.items():
        found = [
            elastic_constants(run("verification/" + deck, "points.csv", *grid, *model))
            for deck, grid in bodies
        ]
        print_row(
            name, *(f"{100 * (modulus - 1):+.2f}%" for modulus, _ in found), f"{found[0][1]:.4f}"
        )


def kirsch(r: np.ndarray) -> np.ndarray:
    """σxx across the load, over the far stress."""
    return 1 + 0.5 / r**2 + 1.5 / r**4


def hole(images: Path) -> None:
    points = run("verification/hole.prm", "points.csv")
    column = (points["x"] == points["x"][points["x"] > 0].min()) & (points["y"] > 0)
    y, stress = points["y"][column], points["sxx"][column] / 1e-3
    print_head("The stress beside a hole", "r/a", "σxx/σ", "Kirsch", "Difference")
    for i in (np.abs(y - r).argmin() for r in (1, 1.11, 1.25, 1.51, 2.01, 3.01)):
        print_row(
            f"{y[i]:.3f}",
            f"{stress[i]:.3f}",
            f"{kirsch(y)[i]:.3f}",
            f"{100 * (stress / kirsch(y) - 1)[i]:+.1f}%",
        )
    radii = np.linspace(1, 4, 200)
    plt.plot(radii, kirsch(radii), "k", label="Kirsch")
    plt.plot(y[y < 4], stress[y < 4], ".", label="perideal")
    save(
        images / "hole.png",
        "distance from the centre, in radii",
        "stress along the load / far stress",
    )


def cantilever(images: Path) -> None:
    cells = np.array([10, 20, 40])
    errors = {}
    papers = ["Model/Quadrature=ramp", "Model/Surface correction=none"]
    models: dict[str, list[str]] = {"defaults": [], "ramp, none": papers}
    for name, model in models.items():
        tips = [
            -run("verification/cantilever.prm", "history.csv", f"Grid/Spacing=1/{n}", *model)[
                "probe1_uy"
            ][-1]
            for n in cells
        ]
        probed = 10 - 0.5 / cells  # the last point is half a cell short of the tip
        beam = 1e-6 * (2 * probed**2 * (30 - probed) + 3.2 * probed)
        errors[name] = 100 * (np.array(tips) / beam - 1)
        plt.loglog(1 / cells, np.abs(errors[name]), "o-", label=name)
    print_head("The error of a cantilever's deflection", "Cells through the depth", *errors)
    for i, count in enumerate(cells):
        print_row(count, *(f"{error[i]:+.2f}%" for error in errors.values()))
    plt.xticks(1 / cells, [f"1/{n}" for n in cells])
    plt.gca().set_xticks([], minor=True)
    save(images / "convergence.png", "spacing / depth", "error of the deflection, %")


def growth_curve(*model: str) -> np.ndarray:
    """In millimetres: how far the last point with more than half its bonds broken has come."""
    growth = []
    with tempfile.TemporaryDirectory() as output:
        for time in BOOK_GROWTH:
            points = run(
                "precracked_plate.prm",
                "points.csv",
                "Model/Surface correction=energy",
                f"Solver/End time={time}e-6",
                "Output/Point table=true",
                "Output/Checkpoint interval=10000",
                *model,
                directory=output,
            )
            growth.append(1e3 * points["x"][points["damage"] > 0.5].max(initial=0.005) - 5)
    return np.array(growth)


def crack(images: Path) -> None:
    finite = "Model/Kinematics=finite"
    curves = {
        "finite, energy": growth_curve(finite),
        "linear, energy": growth_curve(),
        "finite, none": growth_curve(finite, "Model/Surface correction=none"),
    }
    print_head("The growth of a crack", "t, µs", "Book, mm", *(f"`{name}`" for name in curves))
    for i, (time, book) in enumerate(BOOK_GROWTH.items()):
        print_row(
            time,
            f"{book:.2f}",
            *(f"{curve[i]:.2f} ({100 * (curve[i] / book - 1):+.1f}%)" for curve in curves.values()),
        )
    plt.plot(list(BOOK_GROWTH), list(BOOK_GROWTH.values()), "k", label="Madenci and Oterkus")
    for name, curve in curves.items():
        plt.plot(list(BOOK_GROWTH), curve, "o", label=name)
    save(images / "crack_growth.png", "time, µs", "growth of the crack, mm")


def dynamics(_: Path) -> None:
    print_head("Dynamic runs", "Deck", "Largest gap in the energy account", "Angles of the cracks")
    for deck in "glass_plate", "precracked_plate", "kalthoff_winkler", "kalthoff_winkler_fine":
        with tempfile.TemporaryDirectory() as output:
            history = run(deck + ".prm", "history.csv", directory=output)
            angles = []
            if deck.startswith("kalthoff_winkler"):
                points = read_table(Path(output, "points.csv"))
                angles = crack_angles(points["x"], points["y"], points["damage"])
        gap = energy_gap(history)
        print_row(f"`{deck}`", f"{gap:.2%}", ", ".join(f"{angle:.1f}°" for angle in angles))


def save(path: Path, x_label: str, y_label: str) -> None:
    plt.xlabel(x_label)
    plt.ylabel(y_label)
    plt.legend()
    plt.gcf().set_size_inches(5.5, 3.6)
    plt.savefig(path, dpi=100, bbox_inches="tight")
    plt.close()


def main() -> None:
    studies: dict[str, Callable[[Path], None]] = {
        study.__name__: study for study in (moduli, hole, cantilever, crack, dynamics)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=studies, help="one study; by default all")
    parser.add_argument("--images", type=Path, default=ROOT / "doc" / "images")
    arguments = parser.parse_args()
    plt.switch_backend("Agg")
    arguments.images.mkdir(parents=True, exist_ok=True)
    for name in [arguments.only] if arguments.only else studies:
        studies[name](arguments.images)


if __name__ == "__main__":
    main()
