"""Two Volvox cells on pipettes, each as one filament in open fluid with no cell body.

The measured phase difference obeys Δ' = δν − 2πε sin 2πΔ, whose locking range has the half-width 2πε. Our ε is taken
from the locking range in the same way.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from metachron.analysis.fluid.beating import impose
from metachron.analysis.locking import calibrate_efficiency, locking_range
from metachron.analysis.slips import one_slip, pair_runs
from metachron.base.arrays import Array, wrap
from metachron.beat.sources import read_beat
from metachron.carpet.carpet import Carpet
from metachron.carpet.manybody.model import ManyBody
from metachron.carpet.mechanics import USUAL_STIFFNESS_PN_UM2, Mechanics
from metachron.carpet.simulate import simulate
from metachron.errors import InputError
from metachron.experiments import measured
from metachron.experiments.measured import VOLVOX_HZ, VOLVOX_LENGTH_UM, Measured
from metachron.geometry.tissue import Tissue

PANELS = (30, 8)
DISTANCE = 1.5  # in lengths, at which the efficiency is calibrated
_DISTANCES = np.array([0.85, 1.22, 1.69, 2.27, 4.0])  # the first four are those of the detuned pair
_OTHER_STIFFNESS_PN_UM2 = 400.0  # that which Brumley et al. assume
_HALF_SMOOTHING = "The error is the change at half the smoothing."

Row = dict[str, Any]


@cache
def volvox() -> ManyBody:
    return ManyBody(read_beat("volvox", VOLVOX_LENGTH_UM), panels=PANELS)


def flagellum(efficiency: float) -> Mechanics:
    return Mechanics(efficiency=efficiency, stiffness_pn_um2=USUAL_STIFFNESS_PN_UM2, frequency_hz=VOLVOX_HZ)


def pair(mechanics: Mechanics, distance: float = DISTANCE, opposed: bool = False) -> Carpet:
    """The cells beat in one plane, `distance` lengths apart along the stroke."""
    bases = np.array([[0, 0], [0, distance * VOLVOX_LENGTH_UM]])
    return Carpet(Tissue(bases, [90, 270 if opposed else 90], wall=False), volvox(), mechanics=mechanics)


def coupling(carpet: Carpet) -> float:
    """ε/f."""
    return locking_range(carpet).half_width_hz / (2 * np.pi * VOLVOX_HZ)


def calibrated_efficiency(**changes: Any) -> float:
    """That at which parallel strokes couple as measured, with these changes to the flagellum's mechanics."""
    half_width_hz = 2 * np.pi * VOLVOX_HZ * measured.PARALLEL_COUPLING.value / DISTANCE
    return calibrate_efficiency(pair(replace(flagellum(0.8), **changes)), half_width_hz)


def _locked_lag(carpet: Carpet) -> float:
    """The size of the phase difference in cycles, after a start halfway between in phase and antiphase."""
    return float(abs(wrap(np.diff(simulate(carpet, [0, np.pi / 2], 150)[1][-1])[0]))) / (2 * np.pi)


def _first_harmonic(carpet: Carpet) -> float:
    """ε/f of the sine that best fits Δ' against Δ, for a pair that slips."""
    detuning = 1.5 * 2 * np.pi * coupling(carpet)
    slip = one_slip(pair_runs(carpet), detuning, 1)
    assert slip is not None
    lags, rates = slip
    grid = np.arange(64) / 64
    even = np.interp(grid, lags % 1, rates, period=1)
    return float(2 * abs(np.mean(even * np.exp(2j * np.pi * grid)))) / (2 * np.pi)


def _force(model: ManyBody) -> Array:
    """The mean of |F|/8πμ in µm²/s over a lone cell's cycle, and the amplitude of its first harmonic over that mean."""
    lone = Carpet(Tissue(np.zeros((1, 2)), wall=False), model, mechanics=Mechanics(frequency_hz=VOLVOX_HZ))
    sizes = np.array([np.linalg.norm(now.forces.sum(axis=0)) for now in impose(lone, [0]).snapshots()])
    spectrum = np.abs(np.fft.rfft(sizes)) / len(sizes)
    return np.array([spectrum[0] * 2 * np.pi * VOLVOX_HZ / (8 * np.pi), 2 * spectrum[1] / spectrum[0]])


def _with_distance(couplings: Array) -> Array:
    """The exponent of ε against distance, and the distance at which the locking range equals the detuning."""
    logs = np.log(_DISTANCES), np.log(couplings)
    unlocks = np.interp(-np.log(measured.DETUNING / (2 * np.pi)), -logs[1], logs[0], left=np.nan, right=np.nan)
    return np.array([np.polyfit(*logs, 1)[0], np.exp(unlocks)])


def _beside(items: Sequence[Measured], values: Array, refined: Array, note: str = "") -> Iterator[Row]:
    for item, value, other in zip(items, values, refined, strict=True):
        yield item.beside(
            value, abs(other - value), f"{note} {_HALF_SMOOTHING}".strip(), item is measured.PARALLEL_COUPLING
        )


def pair_rows(efficiency: float) -> Iterator[Row]:
    mechanics = flagellum(efficiency)

    def at_both_smoothings(function: Any, carpets: list[Carpet]) -> Array:
        return np.array([(function(carpet), function(carpet.refined())) for carpet in carpets]).T

    both = [pair(mechanics), pair(mechanics, opposed=True)]
    lags, refined = at_both_smoothings(_locked_lag, both)
    yield from _beside([measured.PARALLEL_LAG, measured.OPPOSED_LAG], lags, refined)
    couplings, refined = DISTANCE * at_both_smoothings(coupling, both)
    yield from _beside(
        [measured.PARALLEL_COUPLING, measured.OPPOSED_COUPLING], couplings, refined, f"At {DISTANCE} lengths."
    )
    apart, refined = at_both_smoothings(coupling, [pair(mechanics, distance) for distance in _DISTANCES])
    note = f"Parallel strokes, {_DISTANCES[0]:g} to {_DISTANCES[-1]:g} lengths apart."
    yield from _beside(
        [measured.COUPLING_EXPONENT, measured.LAST_LOCKED], _with_distance(apart), _with_distance(refined), note
    )
    note = "Of the size of the force on the fluid, with no cell body."
    yield from _beside([measured.FORCE, measured.FORCE_MODULATION], _force(volvox()), _force(volvox().refined()), note)

    sine = measured.PARALLEL_COUPLING.when("from a fitted sine")
    yield sine.beside(
        DISTANCE * _first_harmonic(both[0]),
        note="Our coupling is no pure sine, so the two ways differ.",
        calibrated=True,
    )
    rigid = measured.PARALLEL_COUPLING.when("of the paper's rigid cilium")
    yield rigid.beside(DISTANCE * coupling(pair(Mechanics(frequency_hz=VOLVOX_HZ))))
    found = Measured(measured.PAIR, f"efficiency at {USUAL_STIFFNESS_PN_UM2:g} pN·µm²")
    yield found.beside(efficiency, note="On the coupling of parallel strokes.", calibrated=True)


def sensitivity_rows(modes: Sequence[int], relaxations: Sequence[float]) -> Iterator[Row]:
    """The calibration again, with one assumption changed at a time."""
    variants: dict[str, dict[str, Any]] = {
        f"with the number of modes set to {count}": {"modes": count} for count in modes
    }
    variants |= {f"with a bend's relaxation time of {time:g}/ω0": {"bend_relaxation": time} for time in relaxations}
    variants[f"at {_OTHER_STIFFNESS_PN_UM2:g} pN·µm²"] = {"stiffness_pn_um2": _OTHER_STIFFNESS_PN_UM2}
    for name, changes in variants.items():
        item = Measured(measured.PAIR, f"efficiency {name}")
        try:
            yield item.beside(calibrated_efficiency(**changes), calibrated=True)
        except InputError as error:
            yield item.beside(np.nan, note=str(error), calibrated=True)
