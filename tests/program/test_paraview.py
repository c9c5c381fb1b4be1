"""The real ParaView opens what the program writes."""

import json
import shutil
import subprocess
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest

from harness import DECKS, ROOT, run
from test_cracks import pulled_apart

pytestmark = pytest.mark.skipif(
    not (shutil.which("pvbatch") and shutil.which("xvfb-run")),
    reason="ParaView is not installed. './run test --with-paraview' installs it.",
)


def pvbatch(*arguments):
    # ParaView connects several times, and would find a server that resets in between closed.
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1280x1024x24 -noreset"]
    subprocess.run([*screen, "pvbatch", *arguments], check=True, timeout=400)


def test_serial_parallel_and_hdf5_series_have_their_times_points_and_values(tmp_path):
    forms = {"serial": (1, "vtu"), "parallel": (3, "vtu"), "hdf5": (2, "hdf5")}
    for name, (ranks, form) in forms.items():
        run(DECKS / "stretched_block.prm", tmp_path / name, f"Output/Format={form}", ranks=ranks)
    pvbatch(
        Path(__file__).with_name("read_in_paraview.py"),
        tmp_path / "found",
        *(tmp_path / name for name in forms),
    )

    for found in json.loads((tmp_path / "found").read_text()):
        assert found["times"] == [0, 0.5, 1]
        assert found["cells"] == 20 * 10 * 30
        nodes, displacement = np.array(found["nodes"]), np.array(found["displacement"])
        assert nodes.min(axis=0) == pytest.approx([0, 0, 0], abs=1e-6)
        assert nodes.max(axis=0) == pytest.approx([2, 1, 3])
        # A corner on the surface has the mean of the points beside it, half a cell inside.
        assert displacement[:, 0] == pytest.approx(1e-3 * nodes[:, 0].clip(0.05, 1.95), rel=1e-5)
        assert np.array(found["stress"])[:, 0] == pytest.approx(1.2e-3, rel=1e-5)
        assert found["section"] == pytest.approx(3, rel=1e-5)


def test_warp_by_vector_opens_a_crack_and_stretches_no_cell(tmp_path):
    torn = [
        "Cracks/through/Vertices=-1, 1; 17, 8",
        "Initial conditions/Displacement=0; 5*(y > 1 + 7*(x + 1)/18)",
        "Solver/Steps=0",
    ]
    forms = ["vtu", "hdf5"]
    for form in forms:
        run(DECKS / "unit_box_2d.prm", tmp_path / form, *torn, f"Output/Format={form}")
    script = Path(__file__).with_name("read_in_paraview.py")
    pvbatch(script, tmp_path / "found", *(tmp_path / form for form in forms))
    for found in json.loads((tmp_path / "found").read_text()):
        assert found["warped_size"] == pytest.approx(16 * 10) and found["warped_top"] == 15


def test_series_of_cracks_is_empty_until_they_come_and_has_their_size_and_opening(tmp_path):
    sizes = [(16, 30), (16, 30, 5)]
    for size in sizes:
        options = pulled_apart(len(size), size, (0.6, 0.8, 0)[: len(size)], (8, 15.1, 0))
        deck = DECKS / f"unit_box_{len(size)}d.prm"
        run(deck, tmp_path / str(len(size)), *options, "Output/Format=vtu", "Output/Interval=5")
    script = Path(__file__).with_name("read_in_paraview.py")
    pvbatch(script, tmp_path / "found", *(tmp_path / dim / "cracks.pvd" for dim in "23"))
    for found, area in zip(json.loads((tmp_path / "found").read_text()), [20, 100]):
        expected = [[0, 0, 0], [0.5, area, area / 2], [1, area, area]]
        assert np.array(found) == pytest.approx(np.array(expected), rel=0.03)


def test_script_draws_the_cracks_inside_a_faint_body(tmp_path):
    run(DECKS / "holed_bar.prm", tmp_path)
    pvbatch(ROOT / "examples" / "render.py", tmp_path, tmp_path / "cracks.png", "--cracks")
    picture = matplotlib.image.imread(tmp_path / "cracks.png")[:, :830, :3]
    rows, columns = np.nonzero(np.ptp(picture, axis=2) > 0.1)
    assert np.ptp(rows) > 300 and np.ptp(columns) < 60, "only the crack across the bar is coloured"


def test_script_draws_the_crack_to_a_picture_and_a_film(tmp_path):
    run(DECKS / "busy_2d.prm", tmp_path)
    for name in "last.png", "all.ogv":
        pvbatch(ROOT / "examples" / "render.py", tmp_path, tmp_path / name)
    red, green, blue = matplotlib.image.imread(tmp_path / "last.png")[:, :800, :3].T
    assert ((green < 0.1) & (blue > 0.2)).mean() > 0.5, "the intact body is violet"
    assert ((green > 0.4) & (red < 0.6)).mean() > 0.002, "and the crack green"
    assert (tmp_path / "all.ogv").read_bytes().startswith(b"OggS")
