"""Following many starts until they settle, by the paper's test.

A trajectory has *converged* to a wave if it ends with r > 0.99, and is *locked* when its rms change over one cycle
is below 2e-4 and falling. It is stopped early only when it is both. An open carpet has no exact waves: its order is
the coherence of its phase steps, and it counts as converged if that ends above 1/√2 and it is locked. Defects, which
are vacancies and unequal frequencies, distort a wave, and the cilia beside them may slip for ever. So with them a
trajectory need not be locked. It has converged if its order ends above 1/√2 and above chance, and if three quarters of
the cilia have kept step with each other over the last quarter of the run.

As a shortcut, its fate counts as *certain* once it is close to a stable wave and has been closing in for a while.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.phase_gradients import mean_wave
from metachron.analysis.waves import solve_waves
from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.carpet.carpet import Carpet
from metachron.carpet.drive import Drive
from metachron.carpet.state import State
from metachron.geometry.sites import LatticeSites
from metachron.measures.drift import LOCKED_STEP

CHECK_EVERY = 25  # cycles
ROUNDING_STEP = 1e-6  # below this a step is float32 noise, and need not fall
CONVERGED_ORDER = 0.99
COHERENT_ORDER = 2**-0.5
OF_DEFECTS = ["has_defects", "entrained"]  # the columns that tell how a trajectory with defects was judged
CERTAIN_ORDER, CERTAIN_CHECKS = 0.95, 4  # r, and the checks in a row at which it must have risen

ENTRAINED_SHARE = 0.75
_CHANCE = 1e-3  # that random phases pass for a wave
_WHOLE_PATCH = 0.9  # the share of the cilia in one patch, below which the user is told that they fall apart

Start = Callable[[int], tuple[Array, Any]]  # a trajectory's number to its phases and intrinsic frequencies


def order_parameters(carpet: Carpet, phases: Array) -> Array:
    """r_k of each wave of the box, over the cilia that are there; phases (..., N) give (..., waves)."""
    sites = carpet.sites
    return np.abs(carpet.zone.transform(sites.on_all_points(np.exp(1j * phases)))) * (sites.lattice.count / sites.count)


def classify(carpet: Carpet, phases: Array) -> tuple[int, float]:
    """The number of the nearest wave, and the order."""
    if not carpet.sites.lattice.periodic:
        k, coherence = mean_wave(carpet.sites, phases)
        # Phase steps say nothing of how separate patches stand to each other.
        return int(np.argmin(carpet.zone.distances(k))), coherence * carpet.sites.largest_patch
    orders = order_parameters(carpet, phases)
    return int(np.argmax(orders)), float(orders.max())


def least_order(sites: LatticeSites) -> float:
    """That a wave needs if there are defects. Among many waves, one always fits the random phases of a few cilia."""
    by_chance = math.sqrt(math.log(sites.lattice.count / _CHANCE) / sites.count)
    return max(COHERENT_ORDER, by_chance if sites.count < sites.lattice.count else min(by_chance, CONVERGED_ORDER))


def _warn_if_sparse(sites: LatticeSites) -> None:
    if sites.largest_patch < _WHOLE_PATCH:
        warnings.warn(
            "The cilia fall into separate patches of nearest neighbours, of which the largest holds "
            f"{sites.largest_patch:.0%}, so they may not share one wave. If that is not meant, check that the "
            "lattice's spacing is that of the cilia.",
            stacklevel=3,
        )
    elif least_order(sites) > 1:
        warnings.warn(f"{sites.count} cilia are too few to tell a wave from chance. Take more.", stacklevel=3)


def _entrained(gains: Array) -> float:
    """The share of the cilia that have gained or lost less than half a cycle on the median one."""
    return float(np.mean(np.abs(gains - np.quantile(gains, 0.5, method="lower")) < np.pi))


class _EarlyStopping:
    """Tells when a trajectory is so close to a stable wave that it must converge to it. Only a periodic carpet
    without defects stops early.
    """

    def __init__(self, carpet: Carpet, capacity: int, stable: Array | None) -> None:
        self._carpet, self._stable = carpet, {} if stable is None else dict(enumerate(stable))
        self._orders, self._rises = np.ones(capacity), np.zeros(capacity, dtype=int)

    def forget(self, slots: list[int]) -> None:
        self._orders[slots], self._rises[slots] = 1, 0

    def _is_stable(self, wave: int) -> bool:
        if wave not in self._stable:
            self._stable[wave] = solve_waves(self._carpet, [wave])[0]["stable"].item()
        return self._stable[wave]

    def certain(self, phases: Array, slots: list[int]) -> list[int]:
        if not slots or not self._carpet.is_periodic_lattice:
            return []
        orders = order_parameters(self._carpet, phases[slots])
        order = orders.max(axis=1)
        self._rises[slots] = np.where(order > self._orders[slots], self._rises[slots] + 1, 0)
        self._orders[slots] = order
        closing = np.flatnonzero((order > CERTAIN_ORDER) & (self._rises[slots] >= CERTAIN_CHECKS))
        return [slots[n] for n in closing if self._is_stable(int(orders[n].argmax()))]


def settle(
    carpet: Carpet,
    numbers: Sequence[int],
    start: Start,
    max_cycles: int,
    *,
    stop_when_locked: bool = False,
    stable: Array | None = None,
    final: dict[int, Array] | None = None,
    shortcut_from: float = np.inf,
) -> pd.DataFrame:
    """One row for each numbered trajectory. A finished one hands its lane to the next.

    With `stable`, only waves marked there count as an end, so a start that sits on an unstable wave runs on.
    The last phases of each trajectory are put into `final` if that is given. Those numbered `shortcut_from` or
    higher stop when their fate is certain, and are marked `stopped_early`.
    """
    zone, integrator, waiting, rows = carpet.zone, carpet.integrator(), list(numbers)[::-1], []
    running: dict[int, int] = {}
    age, last_step = np.zeros(integrator.capacity, dtype=int), np.zeros(integrator.capacity)
    has_defects = np.zeros(integrator.capacity, dtype=bool)
    before_last_quarter = np.zeros((integrator.capacity, carpet.layout.count))
    _warn_if_sparse(carpet.sites)
    early_stopping = _EarlyStopping(carpet, integrator.capacity, stable)
    with progress(None, "trajectories", len(waiting)) as bar:
        while waiting or running:
            slots = [slot for slot in range(integrator.capacity) if slot not in running][: len(waiting)]
            if slots:
                running |= {slot: waiting.pop() for slot in slots}
                phases, frequencies = zip(*(start(running[slot]) for slot in slots), strict=True)
                drive = Drive(np.reshape(frequencies, (len(slots), -1)))
                integrator.load(slots, State.unbent(np.array(phases)), drive)
                has_defects[slots] = (np.ptp(drive.frequencies, axis=1) > 0) | (not carpet.sites.is_perfect)
                age[slots], last_step[slots], before_last_quarter[slots] = 0, 0, phases
                early_stopping.forget(slots)
            integrator.advance(CHECK_EVERY - 1)
            before = integrator.states.phases
            integrator.advance(1)
            now = integrator.states.phases
            step = np.sqrt(np.mean((now - before) ** 2, axis=1))
            locked = step < np.clip(last_step, ROUNDING_STEP, LOCKED_STEP)
            age, last_step = age + CHECK_EVERY, step
            is_early = age <= 0.75 * max_cycles
            before_last_quarter[is_early] = now[is_early]
            certain = early_stopping.certain(now, [slot for slot, number in running.items() if number >= shortcut_from])
            for slot in [slot for slot in running if locked[slot] or age[slot] >= max_cycles or slot in certain]:
                wave, order = classify(carpet, now[slot])
                entrained = _entrained(now[slot] - before_last_quarter[slot])
                if has_defects[slot]:
                    converged = order > least_order(carpet.sites) and (locked[slot] or entrained >= ENTRAINED_SHARE)
                elif carpet.sites.lattice.periodic:
                    converged = order > CONVERGED_ORDER and (stable is None or stable[wave])
                else:
                    converged = order > COHERENT_ORDER and locked[slot]
                early = slot in certain and age[slot] < max_cycles
                if converged or early or stop_when_locked or age[slot] >= max_cycles:
                    if final is not None:
                        final[running[slot]] = now[slot]
                    end = wave, order, step[slot], age[slot], locked[slot], converged or early, early
                    rows.append((running.pop(slot), *end, has_defects[slot], entrained))
                    bar.update()
    names = ["trajectory", "wave", "order", "step", "cycles", "locked", "converged", "stopped_early", *OF_DEFECTS]
    table = pd.DataFrame(rows, columns=names)
    last = {name: table.pop(name) for name in OF_DEFECTS}
    return sorted_by_trajectory([table.assign(**zone.columns(table["wave"].to_numpy(dtype=int)), **last)])


def sorted_by_trajectory(chunks: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([chunk for chunk in chunks if len(chunk)] or chunks).sort_values("trajectory", ignore_index=True)
