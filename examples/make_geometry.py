#!/usr/bin/env python3
"""Writes the STL and .npy files of prm/geometry, and so shows what those formats must hold."""

import argparse
from pathlib import Path

import numpy as np


def write_binary_stl(path: Path, triangles: np.ndarray) -> None:
    """Each triangle is three corners. perideal needs no normals."""
    facets = np.zeros(
        len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")]
    )
    facets["corners"] = triangles
    path.write_bytes(b"perideal".ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes())


def turned(lengths: np.ndarray, radii: np.ndarray, sides: int = 24) -> np.ndarray:
    """The triangles of a profile that is turned about x. It must begin and end on the axis."""
    angles = 2 * np.pi * (np.arange(sides + 1) % sides) / sides
    rings = np.stack(
        np.broadcast_arrays(
            lengths[:, None], np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles))
        ),
        axis=-1,
    )
    a, b, c, d = rings[:-1, :-1], rings[:-1, 1:], rings[1:, 1:], rings[1:, :-1]
    return np.concatenate(
        [
            np.stack(corners, axis=2)[rows].reshape(-1, 3, 3)
            for corners, rows in (((a, b, c), slice(1, None)), ((a, c, d), slice(-1)))
        ]
    )


def dogbone() -> np.ndarray:
    """A round tensile specimen in millimetres, with a spherical pore in its waist."""
    x = np.array([-30, -30, -20, -16, -12, 12, 16, 20, 30, 30])
    bar = turned(x, np.array([0, 8, 8, 6, 5, 5, 6, 8, 8, 0]))
    angles = np.linspace(0, np.pi, 9)
    pore = turned(-2 * np.cos(angles), 2 * np.sin(angles).round(12), 12)
    return np.concatenate([bar, pore[:, ::-1] + [0, 1, 0]])


def concrete() -> np.ndarray:
    """A slice as a CT scan might give it: 1 is mortar, 2 is stone, and 0 is air."""
    generator = np.random.default_rng(3)
    x, y = np.indices((160, 100))  # the first index runs along x
    labels = np.ones(x.shape, np.uint8)
    for label, radius in [(2, r) for r in np.linspace(13, 4, 90)] + [(0, 3)] * 12:
        distance = np.hypot(x - generator.uniform(20, 140), y - generator.uniform(0, 100))
        if (labels[distance < radius + 2] == 1).all():
            labels[distance < radius] = label
    return labels


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    directory = parser.parse_args().directory
    write_binary_stl(directory / "dogbone.stl", dogbone())
    np.save(directory / "concrete.npy", concrete())


if __name__ == "__main__":
    main()
