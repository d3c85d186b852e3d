"""Why a carpet chooses its wave: what each pair of neighbours does, to first order in the coupling.

Two cilia at the offset d, with the lag Δ = θj − θi, change each other's speed by H_d(Δ) and H_−d(−Δ). That is

    H_d(Δ) = S(Δ) + P(Δ),    H_−d(−Δ) = S(Δ) − P(Δ).

The *pull* P changes their lag, as Δ' = −2P(Δ), and alone decides whether a wave is stable. The *shift* S changes the
frequency of both alike. Where lags are irregular, the shifts differ from cilium to cilium, and so stir the carpet.
"""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.basins import count_basins, settle_random
from metachron.base.arrays import Array, wrap
from metachron.base.fourier import phase_grid, series
from metachron.base.values import checked
from metachron.carpet.averaged.coupling import AveragedCoupling
from metachron.carpet.averaged.interaction import Interaction
from metachron.carpet.averaged.model import Averaged
from metachron.carpet.carpet import Carpet
from metachron.carpet.mechanics import Mechanics
from metachron.carpet.model import Coupling
from metachron.errors import InputError
from metachron.geometry.layout import Layout

MAX_PAIRS = 8  # that are listed one by one, the strongest first
_LAGS = phase_grid(360) - np.pi
_OF_A_PAIR = ("preferred_lag_rad", "preferred_share", "lock_cycles", "other_lag_rad", "stable_lags")
_NEGLIGIBLE = 1e-7  # of a pull, beside the largest H: the rounding of single precision


@dataclass(frozen=True, eq=False)
class Pairs:
    """The strongest pairs of a `coupling`: the terms `ahead` at their offsets d, and those `behind` at −d."""

    coupling: AveragedCoupling
    ahead: Interaction
    behind: Interaction
    strengths: Array
    model: Averaged

    @classmethod
    def of(cls, carpet: Carpet) -> "Pairs":
        model = carpet.model if isinstance(carpet.model, Averaged) else Averaged(carpet.model)  # type: ignore[arg-type]
        coupling = model.at_any_strength(carpet.sites, carpet.mechanics)
        near, half = coupling.terms.near, len(coupling.terms.strengths) // 2
        strengths = np.sqrt(np.mean(coupling.terms.strengths.reshape(2, half) ** 2, axis=0))
        chosen = np.argsort(-strengths.round(9), kind="stable")[:MAX_PAIRS]
        return cls(coupling, near.select(chosen), near.select(chosen + half), strengths[chosen], model)

    @property
    def steps_um(self) -> Array:
        return self.ahead.offsets @ self.coupling.sites.lattice.vectors

    def _part(self, sign: int) -> Interaction:
        order = self.ahead.order
        mirrored = np.where(np.arange(-order, order + 1) > 0, -1, 1) * self.behind.coefficients
        return Interaction(self.ahead.offsets, (self.ahead.coefficients + sign * mirrored) / 2)

    @property
    def pulls(self) -> Interaction:
        return self._part(-1)

    @property
    def shifts(self) -> Interaction:
        return self._part(1)

    def without(self, pair: int) -> AveragedCoupling:
        return self.coupling.plus(self.ahead.select([pair]).plus(self.behind.select([pair])).scaled(-1))


def _preferred_lag(pull: Array, negligible: float) -> dict[str, float]:
    """Of an isolated pair with these Fourier coefficients of P: the stable lag that most starts reach, and the next."""
    values = series(pull, _LAGS)
    crossings = np.flatnonzero((values < 0) != (np.roll(values, -1) < 0))
    if not len(crossings) or np.abs(values).max() < negligible:
        return dict.fromkeys(_OF_A_PAIR, np.nan) | {"stable_lags": 0}
    step = _LAGS[1] - _LAGS[0]
    zeros = _LAGS[crossings] + step * values[crossings] / (values - np.roll(values, -1))[crossings]
    is_stable = values[crossings] < 0
    basins = (np.roll(zeros, -1) - np.roll(zeros, 1) - 1e-9) % (2 * np.pi)
    ranked = np.argsort(-basins[is_stable], kind="stable")
    lag, other, *_ = *wrap(zeros[is_stable][ranked]), np.nan
    cycles = 1 / (4 * np.pi * series(pull, lag, derivative=True))
    share = basins[is_stable].max() / (2 * np.pi)
    return dict(zip(_OF_A_PAIR, (lag, share, float(cycles), other, len(ranked)), strict=True))


def _in_wave(pairs: Pairs, carpet: Carpet, k: Array) -> dict[str, Any]:
    """Each pair's lag in the wave, its rate of restoring that lag, and its term of the wave's largest exponent.

    That exponent is the averaged model's, in the periodic box without defects.
    """
    box = replace(carpet.sites.lattice, boundary="periodic")
    solver, lags = pairs.model.at_any_strength(box, carpet.mechanics).waves, wrap(-pairs.steps_um @ k)
    wave = solver.wave(k)
    restoring = 4 * np.pi * pairs.pulls.at(lags, derivative=True) / (wave.omega * pairs.coupling.period)
    exponents = solver.spectrum(wave)[1:].real
    slowest = carpet.zone.k[1 + exponents.argmax()]
    return {
        "wave_lag_rad": lags,
        "restoring_per_cycle": restoring,
        "role": np.where(restoring > 0, "stabilises", "frustrates"),
        "exponent_share": restoring * (np.cos(pairs.steps_um @ slowest) - 1),
        "averaged_exponent": exponents.max(),
    }


def neighbour_table(carpet: Carpet, pairs: Pairs, k: Array | None) -> pd.DataFrame:
    """A row for each pair, with its part in the wave k if one is given. Sizes are rms over the lag, in ω0."""
    negligible = _NEGLIGIBLE * np.abs(pairs.ahead.curves(_LAGS)).max()
    columns = {f"d{axis + 1}": part for axis, part in enumerate(pairs.ahead.offsets.T)}
    columns |= {f"d{axis}_um": part.round(9) + 0.0 for axis, part in zip("xyz", pairs.steps_um.T, strict=False)}
    columns |= {"strength": pairs.strengths}
    columns |= {"pull": np.sqrt(np.mean(pairs.pulls.curves(_LAGS) ** 2, axis=1))}
    columns |= {"shift": pairs.shifts.curves(_LAGS).std(axis=1)}  # its mean is the same at every lag, and stirs nothing
    lags = pd.DataFrame(_preferred_lag(pull, negligible) for pull in pairs.pulls.coefficients)
    return pd.DataFrame(columns).join(lags).assign(**({} if k is None else _in_wave(pairs, carpet, k)))


def function_table(pairs: Pairs) -> pd.DataFrame:
    """H, P and S of each pair, which is numbered by its row in the table of neighbours, at every degree of lag."""
    curves = {"h": pairs.ahead, "pull": pairs.pulls, "shift": pairs.shifts}
    place = pd.MultiIndex.from_product([range(len(pairs.strengths)), _LAGS], names=["pair", "lag_rad"])
    return pd.DataFrame({name: one.curves(_LAGS).ravel() for name, one in curves.items()}, place).reset_index()


@checked
def explain_coupling(carpet: Carpet, wave: Any = None) -> pd.DataFrame:
    """What each pair of neighbours does, with the columns of coupling/neighbours.csv.

    With a `wave`, which is a row of `find_basins` or of `find_waves`, it also gives each pair's part in its stability.
    """
    k = None
    if wave is not None:
        if not isinstance(wave, pd.Series) or "kx_per_um" not in wave:
            raise InputError("explain_coupling: wave should be one row of a table of waves, such as basins.iloc[0].")
        k = wave.filter(regex="^k._per_um").to_numpy(dtype=float)
    return neighbour_table(carpet, Pairs.of(carpet), k)


@dataclass(frozen=True)
class Given:
    """A `Model` whose coupling is made already."""

    coupling: Coupling

    def on(self, layout: Layout, mechanics: Mechanics) -> Coupling:
        return self.coupling


def _stays_connected(pairs: Pairs, removed: int) -> bool:
    """Whether the other pairs still join all the points of the lattice, and not only rows or sublattices."""
    offsets = pairs.coupling.terms.near.offsets
    others = offsets[np.abs(offsets - pairs.ahead.offsets[removed]).any(axis=1)]
    others = others[np.abs(others + pairs.ahead.offsets[removed]).any(axis=1)]
    corners = np.array(list(combinations(others, offsets.shape[1])))
    return bool(len(corners) and np.gcd.reduce(np.round(np.linalg.det(corners)).astype(int)) == 1)


def removal_table(carpet: Carpet, pairs: Pairs, starts: int, max_cycles: int, seed: int) -> pd.DataFrame:
    """Where the same random starts end in the averaged model: as it is (pair −1), and with each pair removed in turn.

    A pair is not removed if the carpet would fall apart without it.
    """
    couplings = {-1: pairs.coupling}
    couplings |= {pair: pairs.without(pair) for pair in range(len(pairs.strengths)) if _stays_connected(pairs, pair)}
    rows = []
    for pair, coupling in couplings.items():
        changed = replace(carpet, friction=Given(coupling), steps=None)
        ends = settle_random(changed, seed, range(starts), max_cycles)
        basins = count_basins(changed, ends)
        row = {"pair": pair, "trajectories": starts, "converged": ends["converged"].mean()}
        row |= {"median_order": ends["order"].median(), "fraction": 0.0}
        rows.append(row | (basins.iloc[0].to_dict() if len(basins) else {}))
    return pd.DataFrame(rows, columns=list(dict.fromkeys([*row, *basins]))).drop(columns=["wave", "order", "locked"])
