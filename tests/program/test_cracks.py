"""What the results say about cracks: their surface, their opening, their times and fragments."""

import numpy as np
import pytest
from scipy.sparse import coo_matrix, csgraph

from harness import BRITTLE, DECKS, ROOT, assert_same_results, crack_elements, crack_series
from harness import fields, run, series, summary, table

STRIP = DECKS / "torn_strip.prm"
PLATE = DECKS / "centre_crack.prm"
BAR = DECKS / "holed_bar.prm"
# Only the bonds across the middle may fail, so the bar has one crack.
COHESIVE_BAR = ["Materials/a/Tensile strength=0.3", "Fracture/No-fail region=abs(x - 20) > 3"]
ALL_FIELDS = "Output/Fields=displacement, damage, stress, principal_stress, failure_time, fragment"


def pulled_apart(dim, size, normal, centre):
    """A box whose halves are thrown apart along a plane, so that just the bonds across it break."""
    height = " + ".join(f"({n})*({x} - {c})" for n, x, c in zip(normal, "xyz", centre))
    return [
        f"Grid/Upper corner={', '.join(map(str, size))}",
        "Materials/solid/Critical stretch=1e-3",
        "Constraints/halves/Region=1",
        "Constraints/halves/Velocity=" + "; ".join(f"({n})*({height} > 0)" for n in normal[:dim]),
        "Solver/Time step=0.1",
        "Solver/End time=1",
    ]


def vectors(rows, prefix=""):
    return np.array([rows[prefix + axis] for axis in "xyz" if prefix + axis in rows]).T


def sizes_of(nodes):
    """The lengths of lines, or the areas of quadrilaterals."""
    if nodes.shape[1] == 2:
        return np.linalg.norm(nodes[:, 1] - nodes[:, 0], axis=1)
    diagonals = nodes[:, 2] - nodes[:, 0], nodes[:, 3] - nodes[:, 1]
    return np.linalg.norm(np.cross(*diagonals), axis=1) / 2


def count_connected(nodes):
    """The number of separate parts of a mesh."""
    _, numbers = np.unique(nodes.reshape(-1, 3), axis=0, return_inverse=True)
    firsts = numbers.reshape(len(nodes), -1)[:, 0].repeat(nodes.shape[1])
    edges = coo_matrix((np.ones(firsts.size), (firsts, numbers.ravel())), [numbers.max() + 1] * 2)
    return csgraph.connected_components(edges, directed=False)[0]


@pytest.mark.parametrize("degrees", [0, 10, 22, 45])
@pytest.mark.parametrize("law", [[], ["Materials/brittle/Softening=none", "Constants=strain=9e-4"]])
def test_running_crack_is_one_line_whose_area_is_its_length_at_any_angle(tmp_path, degrees, law):
    run(STRIP, tmp_path, f"Constants=degrees={degrees}", "Grid/Thickness=0.5", *law)
    area = table(tmp_path / "history.csv")["crack_area"]
    assert area[0] == 0, "the notch is no new crack"
    assert area[-1] == pytest.approx(0.5 * 120, rel=0.05), "the crack wavers, and its end frays"
    nodes = crack_elements(tmp_path)["nodes"]
    assert area[-1] == pytest.approx(0.5 * (sizes_of(nodes).sum() - 40), rel=0.03)
    along = nodes.mean(axis=1)[:, :2] @ [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]
    assert along.min() < -79 and np.diff(np.sort(along)).max() < 1.5, "no cell is left out"
    if not law:  # The line may jump by a cell where a band is two loose points wide.
        assert count_connected(nodes[along < 60]) == 1, "it frays near the free end only"


@pytest.mark.parametrize(
    "size, normal, horizon",
    [
        ((30, 30), (0, 1), 3.015),
        ((40, 30), (9 / 41, 40 / 41), 3.015),
        ((30, 50), (0.6, 0.8), 6),
        ((20, 24, 6), (0, 1, 0), 3.015),
        ((20, 40, 6), (0.6, 0.8, 0), 3.015),
        ((20, 20, 3), (0.28, 0.96, 0), 3.015),
        ((20, 20, 1), (0.28, 0.96, 0), 3.015),
        ((16, 16, 40), (0.48, 0.6, 0.64), 3.015),
    ],
)
def test_plane_cut_has_its_place_area_and_opening_up_to_surfaces(tmp_path, size, normal, horizon):
    dim = len(size)
    centre = [side / 2 + 0.01 for side in size]
    options = [*pulled_apart(dim, size, normal, centre), f"Model/Horizon in spacings={horizon}"]
    run(DECKS / f"unit_box_{dim}d.prm", tmp_path, *options, "Output/Format=vtu")
    axis = np.argmax(normal)
    exact = np.prod(size) / size[axis] / normal[axis]
    assert table(tmp_path / "history.csv")["crack_area"][-1] == pytest.approx(exact, rel=0.03)
    nodes = crack_elements(tmp_path)["nodes"]
    assert sizes_of(nodes).sum() == pytest.approx(exact, rel=0.03) and count_connected(nodes) == 1

    rows = table(tmp_path / "cracks.csv")
    assert np.abs((vectors(rows) - centre) @ normal).max() < 0.5, "half a cell"
    assert (vectors(rows, "n") @ normal).mean() > np.cos(np.radians(6))
    assert np.hypot(rows["opening"], rows["slip"]) == pytest.approx(1)
    assert rows["opening"].mean() == pytest.approx(1, rel=0.01)
    assert set(rows["failure_time"]) == {0.1}


@pytest.mark.parametrize("degrees", [0, 7, 30, 45])
def test_typed_crack_opens_and_slips_as_westergaard_found(tmp_path, degrees):
    run(PLATE, tmp_path, f"Constants=degrees={degrees}, half=0.4", "Output/Format=vtu")
    found = crack_elements(tmp_path)
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    along = found["nodes"][:, :, :2] @ [c, s]
    assert found["nodes"][:, :, :2] @ [-s, c] == pytest.approx(0, abs=1e-6)
    assert [along.min(), along.max()] == pytest.approx([-0.4, 0.4], abs=0.0125), "a cell"
    # Isida's factor for the finite plate is 1.025. The bounds allow for the crack's acting a cell
    # longer than its 32, as a share of the largest jump.
    inner = abs(along) < 0.3
    jump = 1.025 * 4e-3 / 2 * np.sqrt(0.4**2 - along[inner] ** 2)
    assert found["opening"][inner, 0] == pytest.approx(jump * c * c, abs=0.04 * jump.max())
    assert found["slip"][inner, 0] == pytest.approx(jump * c * s, abs=0.04 * jump.max())
    assert set(found["failure_time"].flat) == {-1} and not (tmp_path / "cracks.csv").exists()


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("kinematics, angle", [("linear", 0), ("finite", 1.2)])
def test_opening_and_slip_are_free_of_strain_and_rotation(tmp_path, dim, kinematics, angle):
    """The side above the plane 0.6 x + 0.8 y = 7.15 moves 0.003 across it, and 0.002 along it."""
    above = "(0.6*x + 0.8*y > 7.15)"
    # This strain keeps the crack's normal, and the linear model adds a small rotation to it.
    spin = 0 if angle else 0.05
    x = f"(1.02*x - {spin}*y + (0.003*0.6 + 0.002*0.8)*{above})"
    y = f"(1.02*y + {spin}*x + (0.003*0.8 - 0.002*0.6)*{above})"
    c, s = np.cos(angle), np.sin(angle)
    motion = [f"{c}*{x} - {s}*{y} - x", f"{s}*{x} + {c}*{y} - y", "-0.01*z"][:dim]
    polygon = "-1.5, 10.0625, -1; 18.5, -4.9375, -1; 18.5, -4.9375, 20; -1.5, 10.0625, 20"
    options = ["Cracks/c/Vertices=" + (polygon if dim == 3 else "-1.5, 10.0625; 18.5, -4.9375")]
    options += [f"Model/Kinematics={kinematics}", "Solver/Steps=0", "Output/Format=vtu"]
    options += ["Initial conditions/Displacement=" + "; ".join(motion)]
    run(DECKS / f"unit_box_{dim}d.prm", tmp_path, *options)
    found = crack_elements(tmp_path)
    assert found["opening"] == pytest.approx(0.003, rel=1e-3)
    assert found["slip"] == pytest.approx(0.002, rel=1e-3)


def test_typed_cracks_a_cell_apart_each_have_their_own_opening(tmp_path):
    options = ["Cracks/a/Vertices=-1, 4; 17, 4", "Cracks/b/Vertices=-1, 5; 17, 5", "Solver/Steps=0"]
    options += ["Initial conditions/Displacement=0; 0.1*(y > 4) + 0.2*(y > 5)", "Output/Format=vtu"]
    run(DECKS / "unit_box_2d.prm", tmp_path, *options, "Solver/End time=")
    found = crack_elements(tmp_path)
    assert found["opening"][:, :, 0] == pytest.approx(0.1 * (found["nodes"][:, :, 1] - 3))


def test_interface_without_bonds_shows_as_a_typed_crack(tmp_path):
    options = ["Materials/core/Region=(x - 15)^2 + (y - 15)^2 < 81", "Grid/Upper corner=30, 30"]
    options += ["Materials/core/Elastic modulus=1", "Materials/core/Density=1", "Solver/Steps=0"]
    options += ["Interfaces/gap/Materials=solid, core", "Interfaces/gap/Bonded=false"]
    run(DECKS / "unit_box_2d.prm", tmp_path, *options, "Output/Format=vtu")
    found = crack_elements(tmp_path)
    assert np.linalg.norm(found["nodes"] - [15, 15, 0], axis=2) == pytest.approx(9, abs=0.5)
    assert sizes_of(found["nodes"]).sum() == pytest.approx(2 * np.pi * 9, rel=0.03)
    assert set(found["failure_time"].flat) == {-1} and summary(tmp_path)["fragments"] == 2


@pytest.mark.parametrize("degrees", [0, 20, 45, 135])
@pytest.mark.parametrize("width", [1, 2, 4])
def test_band_of_loose_points_is_one_crack_with_the_opening_of_its_sides(tmp_path, degrees, width):
    """Each point in the band flies off in its own way, as those of a ductile tear do."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    along, across = f"({c}*(x - 30) + {s}*(y - 30))", f"({c}*(y - 30.1) - {s}*(x - 30))"
    motion = [
        f"{n}*({across} > 0) + (abs({across}) < {width / 2})*9*sin({k}*x*x + 3*y*y + x*y)"
        for n, k in ((-s, 1), (c, 2))
    ]
    options = pulled_apart(2, (60, 60), (0, 1), (0, 0))
    options += ["Constraints/halves/Velocity=" + "; ".join(motion), "Solver/End time=10"]
    run(DECKS / "unit_box_2d.prm", tmp_path, *options, f"Geometry/Region=abs({along}) < 25")
    assert table(tmp_path / "history.csv")["crack_area"][-1] == pytest.approx(50, rel=0.05)
    rows = table(tmp_path / "cracks.csv")
    assert np.median(np.hypot(rows["opening"], rows["slip"])) == pytest.approx(10)


def test_cracks_that_cross_have_their_whole_area_and_cut_off_four_fragments(tmp_path):
    u, v = "0.8*(x - 20.1) + 0.6*(y - 20.2)", "0.8*(y - 20.2) - 0.6*(x - 20.1)"
    options = pulled_apart(2, (40, 40), (0, 1), (0, 0))
    options += [f"Constraints/halves/Velocity=0.8*({u} > 0) - 0.6*({v} > 0); "]
    options[-1] += f"0.6*({u} > 0) + 0.8*({v} > 0)"
    run(DECKS / "unit_box_2d.prm", tmp_path, *options, "Output/Format=vtu")
    assert table(tmp_path / "history.csv")["crack_area"][-1] == pytest.approx(100, rel=0.03)
    assert count_connected(crack_elements(tmp_path)["nodes"]) == 1
    assert summary(tmp_path)["fragments"] == 4


@pytest.mark.parametrize("n_loose", [0, 2])
@pytest.mark.parametrize("mirror, away", [("-y", 1), ("+y", -1)])
def test_crack_on_a_mirror_has_half_its_area_and_all_its_opening(tmp_path, mirror, away, n_loose):
    options = [*pulled_apart(2, (16, 10), (0, 1), (0, 0)), f"Geometry/Symmetry={mirror}"]
    scatter = f"(abs(y - {5 - 5 * away}) < {n_loose})*90*sin(x*x + x*y)"
    options += [f"Constraints/halves/Velocity={scatter}; {away}*(1 + abs({scatter}))"]
    run(DECKS / "unit_box_2d.prm", tmp_path, *options)
    rows = table(tmp_path / "cracks.csv")
    assert table(tmp_path / "history.csv")["crack_area"][-1] == pytest.approx(16 / 2, rel=0.01)
    assert rows["y"] == pytest.approx(5 - 5 * away)
    assert rows["opening"] == pytest.approx(2, rel=0.01)


def test_penny_crack_between_three_mirrors_opens_as_sneddon_found(tmp_path):
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    disc = "; ".join(f"{12 * np.cos(angle)}, {12 * np.sin(angle)}, 0" for angle in angles)
    options = ["Grid/Upper corner=40, 40, 40", "Geometry/Symmetry=-x, -y, -z"]
    options += [f"Cracks/c/Vertices={disc}", "Output/Format=vtu"]
    options += ["Loads/pull/Traction=0; 0; 1e-3", "Loads/pull/Face=+z"]
    options += ["Solver/Type=cg", "Solver/Tolerance=1e-4", "Solver/End time=1"]
    run(DECKS / "unit_box_3d.prm", tmp_path, *options, "Output/Point table=false")
    found = crack_elements(tmp_path)
    assert sizes_of(found["nodes"]).sum() == pytest.approx(np.pi * 12**2 / 4, rel=0.03)
    radius = np.linalg.norm(found["nodes"], axis=2)
    inner = (radius > 1) & (radius < 8)
    opening = 8e-3 * (1 - 0.25**2) / np.pi * np.sqrt(12**2 - radius[inner] ** 2)
    # The radius is uncertain by half a cell in 12, and the body's surfaces add 2%.
    assert found["opening"][inner, 0] == pytest.approx(opening, abs=0.06 * opening.max())


@pytest.mark.parametrize(
    "deck, options",
    [
        ("busy_2d.prm", [*BRITTLE, "Geometry/Symmetry=-x, +x"]),
        pytest.param("busy_3d.prm", [], marks=pytest.mark.long),
    ],
)
def test_area_that_is_kept_up_step_by_step_is_that_of_the_surface(tmp_path, deck, options):
    for every in 1, 1000:
        intervals = [f"Output/History interval={every}", "Output/Format=none"]
        run(DECKS / deck, tmp_path / str(every), *options, *intervals)
    often, once = (table(tmp_path / name / "history.csv")["crack_area"] for name in ("1", "1000"))
    assert len(once) < len(often) and often[-1] == once[-1] > 10
    assert (tmp_path / "1/cracks.csv").read_text() == (tmp_path / "1000/cracks.csv").read_text()
    assert table(tmp_path / "1/cracks.csv")["area"].sum() == pytest.approx(once[-1], rel=1e-6)


def test_cohesive_crack_shows_as_one_line_while_it_still_carries_load(tmp_path):
    run(ROOT / "prm" / "concrete_beam.prm", tmp_path, "Output/History interval=1")
    history, rows = table(tmp_path / "history.csv"), table(tmp_path / "cracks.csv")
    softens, shows = history["fracture_energy"] > 0, history["crack_area"] > 0
    assert (softens & ~shows).any() and (shows & (history["broken_bonds"] == 0)).any()
    assert len(set(rows["y"].round(4))) == len(rows["y"]) > 5 and np.ptp(rows["x"]) < 0.0025
    assert summary(tmp_path)["fragments"] == 1


@pytest.mark.parametrize("form", ["vtu", "hdf5"])
@pytest.mark.parametrize("size, normal", [((300, 70), (0.6, 0.8)), ((30, 70, 14), (0.8, 0.6, 0))])
def test_fragments_are_listed_and_warp_apart_unstretched(tmp_path, form, size, normal):
    dim = len(size)
    centre = [side / 3 for side in size]
    options = [*pulled_apart(dim, size, normal, centre), f"Output/Format={form}", ALL_FIELDS]
    run(DECKS / f"unit_box_{dim}d.prm", tmp_path, *options, "Materials/solid/Density=3", ranks=2)

    points = table(tmp_path / "points.csv")
    x = np.array([points[axis] for axis in "xyz"[:dim]]).T
    flies = (x - centre) @ normal > 0
    assert flies.mean() > 0.5 and np.array_equal(points["fragment"], ~flies)
    found = table(tmp_path / "fragments.csv")
    assert summary(tmp_path)["fragments"] == 2 and list(found["fragment"]) == [0, 1]
    assert list(found["points"]) == list(found["volume"]) == [flies.sum(), (~flies).sum()]
    assert list(found["mass"]) == list(3 * found["volume"])
    assert found["y"] == pytest.approx([x[flies, 1].mean(), x[~flies, 1].mean()])
    assert found["vx"] == pytest.approx([normal[0], 0])
    assert found["ux"] == pytest.approx(found["vx"])

    cells = fields(series(tmp_path)[-1][1])
    moved = cells["displacement"][:, :, 0]
    assert np.ptp(moved, axis=1).max() < 1e-6, "no cell is stretched across the crack"
    assert np.allclose(moved, normal[0] * (1 - cells["fragment"][:, :, 0]))
    assert set(np.unique(cells["failure_time"])) <= set(points["failure_time"].astype("f4"))


def test_piece_that_hangs_by_a_few_bonds_is_no_fragment(tmp_path):
    """Only a few bonds pass through the gap between two cracks, at x = 7.5."""
    cracks = ["Cracks/left/Vertices=-1, 5; 7.4, 5", "Cracks/right/Vertices=7.6, 5; 17, 5"]
    box = [DECKS / "unit_box_2d.prm", tmp_path, "Solver/End time=1"]
    run(*box, *cracks)
    assert summary(tmp_path)["fragments"] == 1
    run(*box, "Cracks/through/Vertices=-1, 5; 17, 5")
    assert summary(tmp_path)["fragments"] == 2
    assert not (tmp_path / "fragments.csv").exists(), "no bond broke"


@pytest.mark.parametrize(
    "options, n_fragments",
    [
        ([], 2),
        (["Constraints/right/Displacement=0.5*t; 0.2*t"], 2),
        ([*COHESIVE_BAR, "Materials/a/Fracture energy=0.03"], 2),
        ([*COHESIVE_BAR, "Materials/a/Fracture energy=0.3"], 1),
    ],
)
def test_bar_falls_in_two_just_when_its_crack_carries_nothing(tmp_path, options, n_fragments):
    run(BAR, tmp_path, *options)
    history = table(tmp_path / "history.csv")
    peak = summary(tmp_path)["peak_forces"]["Constraints/right"][0]
    assert (abs(history["right_fx"][-1]) < 0.01 * peak) == (n_fragments == 2)
    assert history["crack_area"][-1] == pytest.approx(14, rel=0.1), "the ligament, cut straight"
    assert summary(tmp_path)["fragments"] == n_fragments


def test_files_of_cracks_come_with_the_first_crack_and_go_with_their_run(tmp_path):
    whole, parts = tmp_path / "whole", tmp_path / "parts"
    options = ["Solver/Steps=8", "Constraints/right/Displacement=0.06*t; free"]
    options += ["Output/Interval=1", "Output/Point table=true", "Output/Checkpoint interval=9999"]
    run(BAR, whole, *options)
    assert [t for t, _ in crack_series(whole)] == [t for t, _ in series(whole)]
    is_empty = [b'NumberOfCells="0"' in path.read_bytes() for _, path in crack_series(whole)]
    history = table(whole / "history.csv")
    assert is_empty == list(history["crack_area"] == 0) and is_empty[1] and not is_empty[-1]
    assert table(whole / "cracks.csv")["failure_time"].max() == history["time"][sum(is_empty)]

    early = [*options, "Solver/Steps=1", "Solver/End time=0.125"]
    run(BAR, parts, *early)
    assert not list(parts.glob("cracks*"))
    checkpoint = (parts / "checkpoint.h5").read_bytes()
    run(BAR, parts, *options, "--resume")
    assert_same_results(parts, whole)
    (parts / "checkpoint.h5").write_bytes(checkpoint)
    run(BAR, parts, *early, "--resume")
    assert not list(parts.glob("cracks*"))

    (whole / "cracks-mine.vtu").touch()
    run(BAR, whole, "Output/Format=none")
    assert {path.name for path in whole.glob("cracks*")} == {"cracks.csv", "cracks-mine.vtu"}
    run(BAR, whole, *early)
    assert {path.name for path in whole.glob("cracks*")} == {"cracks-mine.vtu"}


def test_failure_time_follows_the_crack_and_outlasts_a_restart(tmp_path):
    options = [ALL_FIELDS, "Output/History interval=1", "Output/Checkpoint interval=1000"]
    end = "Solver/End time=600"
    run(STRIP, tmp_path / "whole", *options, end)
    points, history = (table(tmp_path / "whole" / name) for name in ("points.csv", "history.csv"))
    time, x = points["failure_time"], points["x"]
    assert set(time[(x < -46) | (abs(points["y"]) > 5)]) == {-1}
    assert time[time >= 0].min() == history["time"][history["broken_bonds"] > 0][0]
    beside = (points["y"] == 0.5) & (x > -35) & (x < 70)
    front = -40 + np.interp(time[beside], history["time"], history["crack_area"])
    assert np.abs(front - x[beside]).max() < 6, "two horizons"
    rows = table(tmp_path / "whole" / "cracks.csv")
    front = -40 + np.interp(rows["failure_time"], history["time"], history["crack_area"])
    assert np.abs(front - rows["x"])[rows["x"] < 70].max() < 3, "a horizon"

    run(STRIP, tmp_path / "parts", *options, "Solver/Steps=200", ranks=2)
    assert 0 < table(tmp_path / "parts" / "history.csv")["crack_area"][-1] < 100
    run(STRIP, tmp_path / "parts", *options, end, "--resume", threads=2)
    assert_same_results(tmp_path / "parts", tmp_path / "whole")
