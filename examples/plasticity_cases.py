#!/usr/bin/env python3
"""Measures plasticity beside theory, for doc/plasticity.md and doc/cookbook/ductile_bar.md.

Prints a table for each case, draws its plot, and exits with 1 if a result misses its tolerance.
"""

import matplotlib.pyplot as plt
import numpy as np

from cases import Case, Result, Run, main, percent_off
from cookbook import draw, subset
from run_tables import read_table

# In percent. Energy is conserved exactly, and the account may be no worse than a stress.
ENERGY = 1
NARROW_FLOW = "bonds stay elastic to flow that is not uniform, so narrow flow is too strong"


def bar_stresses(strains: np.ndarray, is_plane_strain: bool) -> np.ndarray:
    """The stress of the cycled bar's steel along a path, in steps that are small beside yield."""
    modulus, ratio, strength, hardening = 200e3, 0.3, 250, 10e3
    elastic = ((1 + ratio) * np.eye(3) - ratio) / modulus
    # These principal stresses are not zero. In plane strain the second has no strain.
    loaded = [0, 2] if is_plane_strain else [0]
    stress, limit, found = np.zeros(3), float(strength), [0.0]
    for change in np.diff(strains):
        for _ in range(400):
            deviator = stress - stress.mean()
            von_mises = np.sqrt(1.5 * deviator @ deviator)
            flows = von_mises >= limit and change * deviator[0] > 0
            normal = 1.5 * deviator / von_mises if flows else np.zeros(3)
            compliance = (elastic + np.outer(normal, normal) / hardening)[np.ix_(loaded, loaded)]
            stress[loaded] += np.linalg.inv(compliance)[:, 0] * change / 400
            limit = max(limit, float(von_mises))
        found.append(stress[0])
    return np.array(found)


def cycled_bar() -> list[Result]:
    """A bar that is loaded, unloaded and reversed: its worst stress, over the highest"""
    results = []
    for name, deck, area, model in (
        ("plane stress", "2d", 10, "Plane=stress"),
        ("plane strain", "2d", 10, "Plane=strain"),
        ("finite kinematics", "2d", 10, "Kinematics=finite"),
        ("3D", "3d", 10**2, "Kinematics=linear"),
    ):
        history = Run(f"verification/cycled_bar_{deck}.prm", "Model/" + model).go().history()
        strain = 0.005 * np.minimum(history["time"], 2 - history["time"])
        stress, wanted = history["grip_fx"] / area, bar_stresses(strain, name == "plane strain")
        plt.plot(100 * strain, wanted, "k--", linewidth=0.7)
        plt.plot(100 * strain, stress, "o", markersize=3, label=name)
        # The strain is uniform, so the grid adds no error. Theory is for small strains, and a
        # finite one of 0.5% moves the stress by about as much.
        results.append(Result(name, 100 * max(stress - wanted, key=abs) / max(abs(wanted)), 1))
        held = history["strain_energy"][-1] + history["dissipated_energy"][-1]
        results.append(percent_off(name + ", energy", held, history["external_work"][-1], ENERGY))
    plt.xlabel("strain, %")
    plt.ylabel("stress, MPa")
    return results


def thick_ring() -> list[Result]:
    """The pressure at which a thick ring has widened by 0.5 mm, over its limit pressure"""
    # By theory the whole wall flows from about 0.16 mm on.
    history = Run("verification/yielding_ring.prm").go().history()
    widening, share = history["probe1_ux"], history["time"]
    plt.plot(widening, share, "o-", markersize=3)
    plt.axhline(1, color="k", linestyle="--")
    plt.axis((0, 1, 0, 1.1))
    plt.xlabel("growth of the outer radius, mm")
    plt.ylabel("pressure over the limit pressure")
    found = np.interp(0.5, widening, share, right=np.nan)
    # The limit pressure goes with ln(b/a). A bore that is right to half a cell moves it by 1.8%.
    limit = percent_off("40 cells through the wall", float(found), 1, 2)
    return limit.known_failure(NARROW_FLOW, no_worse_than=3)


def plastic_waves() -> list[Result]:
    """The speeds of the two waves in a bar"""
    times, places = (900, 1800), []
    for time in times:
        points = Run("verification/plastic_wave.prm", f"Solver/End time={time}").go().points()
        x, columns = np.unique(points["x"], return_inverse=True)
        speed = -np.bincount(columns, points["vx"]) / np.bincount(columns)
        plt.plot(x, 1e3 * speed, label=f"t = {time}")
        # Each front is where the velocity is half way through its wave.
        places.append([x[speed > level].max() for level in (0.5e-3, 2e-3)])
    plt.xlabel("x")
    plt.ylabel("velocity over that at yield")
    elastic, plastic = np.diff(places, axis=0)[0] / (times[1] - times[0])
    # Each of the two places is read to a cell or two, and the slower front goes 367 cells.
    return [
        percent_off("elastic", elastic, 1, 1),
        percent_off("plastic", plastic, np.sqrt(0.2 / 1.2), 1),
    ]


def plastic_hinge() -> list[Result]:
    """The load of a beam at five times the deflection of its first yield, over its hinge load"""
    errors = {}
    for depth in 10, 20, 40:
        history = Run("verification/plastic_hinge.prm", f"Constants=depth={depth}").go().history()
        load = history["support_fy"] * 4 * depth / (1e-3 * depth**2 / 4)
        plt.plot(10 * history["time"], load, "o-", markersize=3, label=f"{depth} cells deep")
        errors[depth] = 100 * (load[5] - 1)
        print(f"{depth} cells deep: {load[5]:.3f} at 5 times, {load[10]:.3f} at 10 times")
    plt.axhline(1, color="k", linestyle="--")
    plt.xlabel("deflection over that at first yield")
    plt.ylabel("load over the hinge load")
    # An even number of cells sums the hinge's moment exactly. At this deflection the elastic core
    # is at most a fifth of the depth, and takes 1.3% away. As much again is left for the shear.
    results = []
    for depth, bound in (10, 25), (20, 18), (40, 14):
        results += Result(f"{depth} cells deep", errors[depth], 3).known_failure(NARROW_FLOW, bound)
    return results


def ductile_bar() -> list[Result]:
    """The notched bar, against Hill's limit load and the conservation of energy"""
    half_neck, radius, thickness, strength, speed = 10, 10, 2, 600, 500
    run = Run("ductile_bar.prm", "Output/Point table=true").go()
    history, points, summary = run.history(), run.points(), run.summary()
    limit = 2 * half_neck * thickness * strength * (1 + 0.226 * half_neck / (half_neck + radius))
    time, load = history["time"], history["top_fy"]
    elongation = 2 * speed * np.where(time < 1e-4, time**2 / 2e-4, time - 0.5e-4)
    # The yield load is where the curve has left its first slope by 0.2% of the neck's width.
    early = np.maximum.accumulate(load) < limit / 2
    slope = np.polyfit(elongation[early], load[early], 1)[0]
    yield_load = load[np.argmax(elongation - load / slope > 0.002 * 2 * half_neck)]

    plt.gcf().set_size_inches(8, 3.6)
    plt.subplot(1, 2, 1, xlabel="elongation, mm", ylabel="load, kN")
    plt.plot(elongation, load / 1e3, label="top_fy")
    plt.axhline(limit / 1e3, color="k", linestyle="--", label="limit load by theory")
    plt.subplot(1, 2, 2)
    neck = subset(points, np.abs(points["y"]) < 22)
    cells = draw(neck, neck["plastic_strain"], 3)
    cells.set_clim(0, 0.06)
    plt.colorbar(cells, label="plastic_strain", extend="max", shrink=0.8)

    kinds = "kinetic", "strain", "fracture", "dissipated"
    work = history["external_work"][-1]
    print(f"Peak {load.max():.0f} N at {elongation[load.argmax()]:.3f} mm. Of {work:.0f} mJ:")
    print(*(f"{kind} {history[kind + '_energy'][-1]:.0f}" for kind in kinds), sep=", ")
    pieces = read_table(run.output / "fragments.csv")["points"]
    # The neck is 40 cells wide, and each of its edges is right to half a cell, which makes 2.5%.
    knee = percent_off(f"yield load, {yield_load:.0f} N for {limit:.0f}", yield_load, limit, 3)
    return [
        *knee.known_failure(NARROW_FLOW, no_worse_than=5),
        # The tear halves the bar, and may set free what is within two horizons of it, which is 4%.
        percent_off("the largest piece is one half", pieces[0], summary["points"] / 2, 5),
        Result("rise of the energy account", 100 * summary["energy_gain"], ENERGY),
        Result("fall of the energy account", 100 * summary["energy_loss"], ENERGY),
    ]


CASES: dict[str, Case] = {
    case.__name__: case
    for case in (cycled_bar, thick_ring, plastic_waves, plastic_hinge, ductile_bar)
}

if __name__ == "__main__":
    main(CASES, __doc__)
