"""Bodies that break as they collide give the same bits on any ranks and across a restart."""

import pytest

from harness import DECKS, assert_same_results, run, summary, table

STATE_BASED = [
    "Model/Type=state-based",
    "Materials/brittle/Poisson ratio=0.3",
    "Materials/disc/Poisson ratio=0.2",
]


@pytest.mark.parametrize(
    "deck, options, halfway, steps",
    [
        ("crash_2d.prm", [], 263, 500),
        pytest.param("crash_2d.prm", STATE_BASED, 310, 360, marks=pytest.mark.long),
        ("crash_2d.prm", ["Model/Kinematics=linear", "Solver/Operator=fft"], 170, 260),
        ("crash_3d.prm", [], 91, 110),
    ],
)
def test_crash_has_the_same_bits_on_any_ranks_and_across_a_restart(
    deck, options, halfway, steps, tmp_path
):
    whole, parted = tmp_path / "whole", tmp_path / "parted"
    options = [*options, f"Solver/Steps={steps}"]
    run(DECKS / deck, whole, *options)
    assert summary(whole)["broken_bonds"] > 500 and summary(whole)["energy_gain"] < 0.01
    history = table(whole / "history.csv")
    for name in "dissipated_energy", "broken_bonds":
        early = history[name][history["step"] <= halfway][-1]
        assert 0 < early < history[name][-1], "faces rub and bonds break on both sides of the stop"
    stop = [f"Solver/Steps={halfway}", "Output/Checkpoint interval=1000"]
    run(DECKS / deck, parted, *options, *stop, ranks=3)
    run(DECKS / deck, parted, *options, "--resume", ranks=2, threads=2)
    assert_same_results(parted, whole)
