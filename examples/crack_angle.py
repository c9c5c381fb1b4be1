#!/usr/bin/env python3
"""Measures the angle at which the cracks of a Kalthoff-Winkler run leave their notches.

It reads the damage in points.csv, finds the crack on circles around the tip of each notch, and fits
a line to those places. The angle is counted from the direction of the notch.
"""

import argparse
from pathlib import Path

import numpy as np

from run_tables import read_table

NOTCH_X = 0.025
TIP_Y = 0.0005
RADII = np.linspace(0.005, 0.03, 26)
RING_WIDTH = 0.001
CRACK_WIDTH = 0.004


def crack_angle(outward: np.ndarray, ahead: np.ndarray, damage: np.ndarray) -> float:
    """In degrees, given each point's distance from the tip across the notch and along it."""
    radius = np.hypot(outward, ahead)
    bearing = np.arctan2(outward, ahead)
    places = []
    for ring_radius in RADII:
        ring = (np.abs(radius - ring_radius) < RING_WIDTH) & (outward > 0) & (damage > 0.2)
        ring &= bearing < np.radians(135)  # clear of the notch itself
        if ring.any():
            worst = bearing[ring][damage[ring].argmax()]
            ring &= np.abs(bearing - worst) * ring_radius < CRACK_WIDTH
            places.append(
                [np.average(axis[ring], weights=damage[ring]) for axis in (outward, ahead)]
            )
    if len(places) < len(RADII) / 2:
        raise SystemExit("crack_angle: no crack has grown far enough from a notch")
    across, along = np.linalg.svd(np.array(places) - np.mean(places, axis=0))[2][0]
    return float(np.degrees(np.arctan2(across, along)) % 180)


def crack_angles(x: np.ndarray, y: np.ndarray, damage: np.ndarray) -> list[float]:
    """At the left notch and at the right."""
    return [crack_angle(side * x - NOTCH_X, TIP_Y - y, damage) for side in (-1, 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the output directory of the run")
    path = parser.parse_args().output / "points.csv"
    if not path.is_file():
        parser.error(f"there is no {path}. Run the deck with 'set Point table = true'.")
    x, y, damage = read_table(path, "x", "y", "damage").values()
    for name, angle in zip(("left", "right"), crack_angles(x, y, damage)):
        print(f"{name} notch: {angle:.1f} degrees")


if __name__ == "__main__":
    main()
