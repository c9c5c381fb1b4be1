#!/usr/bin/env python3
"""Plots columns of a run's history.csv: by default its energies against time.

A load-displacement curve: plot_history.py output/notched_beam curve.png -x probe1_uy -y punch_fy
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt

from run_tables import read_table

ENERGIES = ["kinetic_energy", "strain_energy", "fracture_energy", "external_work"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the output directory of a run")
    parser.add_argument("picture", type=Path)
    parser.add_argument("-x", default="time", metavar="COLUMN")
    parser.add_argument("-y", default=ENERGIES, nargs="+", metavar="COLUMN")
    arguments = parser.parse_args()

    path = arguments.output / "history.csv"
    if not path.is_file():
        parser.error(f"there is no {path}")
    columns = read_table(path)
    for name in [arguments.x, *arguments.y]:
        if name not in columns:
            parser.error(f"there is no column '{name}'. Choose from: {', '.join(columns)}")

    plt.switch_backend("Agg")
    plt.rcParams["text.parse_math"] = False  # the names are the user's
    plt.figure(figsize=(5.5, 3.6))
    style = ".-" if len(columns[arguments.x]) < 100 else "-"
    for name in arguments.y:
        plt.plot(columns[arguments.x], columns[name], style, label=name)
    plt.xlabel(arguments.x)
    plt.ticklabel_format(scilimits=(-2, 4))
    plt.legend()
    plt.savefig(arguments.picture, dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    main()
