"""Locking ranges against closed forms, symmetries and plain long runs."""

import numpy as np
import pandas as pd
import pytest

from metachron import (
    Carpet,
    Flow,
    InputError,
    Kuramoto,
    Lattice,
    Mechanics,
    Sphere,
    Tissue,
    calibrate_efficiency,
    locking_range,
    simulate,
)
from metachron.analysis.locking import LockingRange, arnold_tongue
from metachron.analysis.locking_edges import OverriddenBeat, find_edges
from metachron.analysis.locking_words import locking_in_words
from metachron.analysis.slips import DetunedRuns
from metachron.figures.locking import draw
from metachron.files.stored import write_csv
from metachron.plot import style

pytestmark = pytest.mark.xdist_group("many-body")
LONE = Tissue([[0, 0]])


def adler(centres, amplitudes, overshoot=0.0):
    """Uncoupled phase differences, each of which locks within its amplitude of its centre.

    An `overshoot` adds that share to the detuning for 40 cycles, so that they slip before they settle.
    """
    centres, amplitudes = np.array(centres, dtype=float), np.array(amplitudes)

    def run(detuning):
        lags = np.zeros(len(centres))
        for cycle in range(1, 10**4):
            lags = lags + detuning * (1 + overshoot * (cycle < 40)) - centres - amplitudes * np.sin(2 * np.pi * lags)
            yield float(cycle), lags

    return DetunedRuns(run, 1.0)


@pytest.mark.parametrize(
    "centres, amplitudes",
    [
        ([0], [0.001]),
        ([0.05], [0.02]),
        ([-0.3], [0.05]),
        ([0.4], [0.002]),
        ([-0.036, 0.108], [0.085, 0.085]),
        ([0, 0.05], [0.1, 0.01]),
        ([0, 0.0015], [0.001, 0.001]),
        ([0, 0.003], [0.001, 0.001]),
        ([-0.1, 0.1], [0.08, 0.08]),
        ([0], [0]),
        ([0.01], [0]),
    ],
)
def test_the_range_is_the_overlap_of_those_of_adlers_equation(centres, amplitudes):
    lowest, highest = max(np.subtract(centres, amplitudes)), min(np.add(centres, amplitudes))
    edges = find_edges(adler(centres, amplitudes), len(centres))
    if lowest >= highest:
        assert edges is None
    else:
        assert [edge.detuning for edge in edges] == pytest.approx([lowest, highest], abs=0.02 * (highest - lowest))


def test_slips_that_end_in_locking_do_not_move_the_edges():
    edges = find_edges(adler([0, 0.02], [0.05, 0.05], overshoot=1), 2)
    assert [edge.detuning for edge in edges] == pytest.approx([-0.03, 0.05], abs=0.003)


@pytest.mark.parametrize("frequency_hz", [32, 10])
def test_a_kuramoto_pair_has_its_closed_form_although_the_coupling_speeds_it_up(frequency_hz):
    mechanics = Mechanics(frequency_hz=frequency_hz)
    found = locking_range(Carpet(Lattice(type="chain", size=2), Kuramoto(0.05, 0.8), mechanics=mechanics))
    expected = 2 * 0.05 * np.cos(0.8) * frequency_hz
    assert (found.lowest_hz, found.highest_hz) == pytest.approx((-expected, expected), rel=0.01)


def test_a_flow_that_cannot_be_felt_is_refused(many_body):
    pair = Tissue([[0, 0], [5, 0]])
    refusals = {
        "flow.shear_per_s is 0": Carpet(LONE, many_body, flow=Flow(shear_per_s=0)),
        "leave the flow out": Carpet(pair, many_body, flow=Flow(shear_per_s=0)),
        "free body moves with": Carpet(Sphere(10, 2), many_body, flow=Flow(speed_um_per_s=300)),
    }
    for message, carpet in refusals.items():
        with pytest.raises(InputError, match=message):
            locking_range(carpet)
        with pytest.raises(InputError, match=f"calibrate_efficiency: .*{message}"):
            calibrate_efficiency(carpet, 1)


def test_words_give_the_digits_that_the_error_supports_and_never_minus_zero():
    assert "from +0.75 to +1.49 Hz" in str(LockingRange(33.2, 0.7508, 1.4932, 0.013))
    assert "from 0 to +1.28 Hz" in str(LockingRange(32, -1e-4, 1.28, 0.01))
    assert "no range" in str(LockingRange(32, np.nan, np.nan))


@pytest.mark.slow
def test_cilia_too_far_apart_to_couple_get_no_range_from_rounding(many_body):
    found = locking_range(Carpet(Tissue([[0, 0], [10_000, 0]]), many_body))
    assert found.half_width_hz == 0 and np.isnan(found.lowest_hz)


@pytest.mark.slow
def test_far_cilia_lock_where_their_own_ranges_overlap(many_body):
    """A cilium that is faster by some factor has the range of a lone one in a flow that is weaker by that factor."""
    far, flow = Tissue([[0, 0], [200, 0], [0, 200], [200, 200]], frequencies=[1, 1, 1, 1.15]), Flow(shear_per_s=40)
    found = locking_range(Carpet(far, many_body, flow=flow))
    slow, fast = (locking_range(Carpet(LONE, many_body, flow=flow.scaled(1 / factor))) for factor in (1, 1.15))
    expected = np.array([1.15 * (32 + fast.lowest_hz), 32 + slow.highest_hz]) - found.frequency_hz
    assert (found.lowest_hz, found.highest_hz) == pytest.approx(expected, abs=0.03)
    assert expected == pytest.approx([0.74, 1.49], abs=0.03)


@pytest.mark.slow
def test_an_equal_pair_that_slips_locks_where_long_runs_do(many_body):
    carpet = Carpet(Tissue([[0, 0], [5, 0]]), many_body)
    found = locking_range(carpet)
    assert found.lowest_hz > 0.1
    for edge_hz, outwards in ((found.lowest_hz, -0.025), (found.highest_hz, 0.025)):
        for hertz, slips in ((edge_hz + outwards, True), (edge_hz - outwards, False)):
            phases = simulate(carpet, [0, 0], 300, frequencies=1 + hertz / 32 * np.array([-0.5, 0.5]))[1]
            assert (np.ptp(np.diff(phases)) > 2 * np.pi) == slips


@pytest.mark.slow
def test_the_amplitudes_that_worked_reach_the_table_the_words_and_the_figure(many_body, tmp_path):
    write_csv(tmp_path / "t.csv", arnold_tongue(Carpet(LONE, many_body, flow=Flow(shear_per_s=400)), [1, 0.25, 1e-8]))
    table = pd.read_csv(tmp_path / "t.csv")
    assert table["half_width_hz"].tolist() == pytest.approx([0, 7.03, np.nan], abs=0.05, nan_ok=True)
    _, weak, middle, strong = locking_in_words(table)
    assert "No range" in weak and "from -7.6" in middle and "400 1/s overrides" in strong
    drawing = draw(table)
    assert [text.get_text().split(": ")[1] for text in drawing.legends[0].get_texts()] == table[
        "note"
    ].dropna().tolist()
    style.save(drawing, tmp_path / "figure.png")


@pytest.mark.slow
def test_an_efficiency_at_which_the_flow_overrides_the_beat_is_only_too_wide(many_body):
    carpet = Carpet(LONE, many_body, flow=Flow(shear_per_s=400))
    assert calibrate_efficiency(carpet, 5.593) == pytest.approx(0.2, abs=0.005)


def test_a_width_beyond_that_at_which_the_beat_is_overridden_is_refused(many_body, monkeypatch):
    def in_proportion(carpet):
        if carpet.mechanics.efficiency > 0.5:
            raise OverriddenBeat
        return LockingRange(32, 0, 20 * carpet.mechanics.efficiency)

    monkeypatch.setattr("metachron.analysis.locking.locking_range", in_proportion)
    carpet = Carpet(LONE, many_body, flow=Flow(shear_per_s=400))
    assert calibrate_efficiency(carpet, 4.5) == pytest.approx(0.45, abs=0.005)
    with pytest.raises(InputError, match=r"no efficiency from .* the nearest is (4\.9|5 )"):
        calibrate_efficiency(carpet, 8)
