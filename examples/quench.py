#!/usr/bin/env python3
"""Runs the quenched plate of doc/cookbook/quench.md on two grids.

Prints its checks, draws its picture, and exits with 1 if a check misses.
"""

import matplotlib.pyplot as plt
import numpy as np

from cases import Result, Run, main, percent_off
from heat_cases import slab_series
from run_tables import Table

HALF_WIDTH, WATER, DROP, END_TIME = 0.005, 20, 350, 0.1
BIOT = 7e4 * HALF_WIDTH / 31
DIFFUSIVITY = 31 / (3980 * 880)


def points_of(*settings: str) -> Table:
    return Run("quenched_alumina.prm", "Output/Point table=true", *settings).go().points()


def image(points: Table, column: str) -> np.ndarray:
    """A column as rows of cells, from the cooled edge inwards."""
    order = np.lexsort((points["x"], -points["y"]))
    return points[column][order].reshape(len(np.unique(points["y"])), -1)


def slab_temperature(points: Table, time: float) -> np.ndarray:
    """The temperature of each row of an endless strip without cracks."""
    places = image(points, "y")[:, 0] / HALF_WIDTH
    return WATER + DROP * (1 - slab_series(places, BIOT, DIFFUSIVITY * time / HALF_WIDTH**2))


def crack_depths(points: Table) -> np.ndarray:
    """The depth of each crack along the first 22 mm of the edge, which leaves out the corner."""
    damage = image(points, "damage")
    spacing = HALF_WIDTH / len(damage)
    # The edge itself has softened all along, so a crack counts from a depth of 0.3 mm.
    top = round(3e-4 / spacing)
    unvisited = {(row, column) for row, column in np.argwhere(damage > 0.3) if row >= top}
    depths = []
    for column in range(round(0.022 / spacing)):
        front, deepest = {(top, column)} & unvisited, 0
        while front:
            unvisited -= front
            deepest = max(deepest, *(row + 1 for row, _ in front))
            around = ((r + i, c + j) for r, c in front for i in (-1, 0, 1) for j in (-1, 0, 1))
            front = unvisited.intersection(around)
        if deepest > 0:
            depths.append(deepest * spacing)
    return np.array(depths)


def pattern(name: str, depths: np.ndarray) -> list[Result]:
    """A crack is long if it is more than half as deep as the deepest."""
    is_long = depths > depths.max() / 2
    long, short = 1000 * depths[is_long].mean(), 1000 * depths[~is_long].mean()
    ends = np.flatnonzero(np.diff(is_long, prepend=~is_long[0], append=~is_long[-1]))
    name += f", {is_long.sum()} long cracks of {long:.2f} mm"
    name += f" and {(~is_long).sum()} short of {short:.2f} mm: "
    # Parallel cracks lose their stability by pairs: every second one stops, and then every second
    # of the rest, at about twice the depth. Two such rounds leave at most three of a kind in a row.
    return [
        Result(name + "short over long", short / long, 0.5, ""),
        Result(name + "most of a kind in a row", np.diff(ends).max(), 3, ""),
    ]


def intact_strip() -> list[Result]:
    """The middle of a plate that cannot crack, beside an endless strip in equilibrium"""
    keys = "Fracture energy", "Tensile strength", "Weibull modulus", "Weibull volume"
    points = points_of(*(f"Materials/alumina/{key}=" for key in keys))
    temperature = slab_temperature(points, END_TIME)
    stress = 370e9 * 7.5e-6 * (temperature.mean() - temperature)

    def off(column: str, wanted: np.ndarray) -> float:
        return 100 * float(np.abs(image(points, column)[:, 0] - wanted).max())

    peak = stress.max()
    return [
        Result("temperature, over the drop", off("temperature", temperature) / DROP, 1),
        Result(f"stress, over its peak of {peak / 1e6:.0f} MPa", off("sxx", stress) / peak, 3),
    ]


def quench() -> list[Result]:
    """The cracks of the quenched plate, with 50 and 75 cells across half its width"""
    coarse, fine = points_of(), points_of("Constants=cells=75")
    plt.gcf().set_size_inches(8, 5.8)
    panels = (coarse, "temperature", "coolwarm"), (coarse, "damage", "viridis")
    for place, (points, column, colours) in enumerate([*panels, (fine, "damage", "viridis")]):
        values = image(points, column)
        title = f"{column}, with cells of {1000 * HALF_WIDTH / len(values):.2g} mm"
        plt.subplot(3, 1, place + 1, ylabel="y, mm", title=title)
        plt.imshow(values, colours, extent=(0, 25, 0, 5))
        plt.colorbar(aspect=8, pad=0.02, label="°C" if column == "temperature" else "")
    plt.xlabel("x, mm")

    first, second = crack_depths(coarse), crack_depths(fine)
    spacings = 22 / len(second), 22 / len(first)
    name = "spacing of the cracks, {:.2f} mm beside {:.2f} mm".format(*spacings)
    # A count of about 20 cracks at random places scatters by its square root, which is 22%.
    depth, row = pattern("50", first)
    rows = row.known_failure("on the coarse grid some short cracks grow past half the depth", 5)
    return [depth, *rows, *pattern("75", second), percent_off(name, *spacings, 20)]


CASES = {case.__name__: case for case in (intact_strip, quench)}

if __name__ == "__main__":
    main(CASES, __doc__)
