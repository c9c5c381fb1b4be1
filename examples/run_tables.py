"""Reads the tables that a run writes, and prints Markdown tables. The other scripts import it."""

import csv
import re
from pathlib import Path

import numpy as np

Table = dict[str, np.ndarray]


def read_table(path: Path, *names: str) -> Table:
    """The named columns of history.csv, convergence.csv or points.csv. By default all of them.

    An empty cell gives NaN.
    """
    with open(path, newline="", encoding="utf-8") as file:
        header = next(csv.reader(file))
        places = [header.index(name) for name in names] or range(len(header))
        lines = (re.sub(r"(?<=,)(?=,|$)", "nan", line.rstrip()) for line in file)
        filled = lines if any(name.endswith("_K1") for name in header) else file
        values = np.loadtxt(filled, delimiter=",", usecols=places, ndmin=2)
    return dict(zip(names or header, values.T))


def energy_gap(history: Table) -> float:
    """The largest gap between the energies and the external work, over the peak of that work."""
    held = history["kinetic_energy"] + history["strain_energy"] + history["fracture_energy"]
    work = history["external_work"]
    return float(np.abs(held - work).max() / work.max())


def rounded(value: float) -> str:
    """The value to three digits, and with no exponent below a million."""
    return f"{float(f'{value:.3g}'):g}"


def print_row(*cells: object) -> None:
    """Prints a row of a Markdown table, with floating-point numbers rounded."""
    texts = (rounded(cell) if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def print_head(title: str, *cells: str) -> None:
    """Prints the title and the headings of a Markdown table."""
    print(f"\n{title}\n")
    print_row(*cells)
    print_row(*["---"] * len(cells))
