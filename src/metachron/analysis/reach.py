"""What the cut-off of the pair tables does to the answer."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.basins import dominant_row
from metachron.analysis.scaling import fit_exponent, nearest_stable
from metachron.analysis.waves import solve_waves
from metachron.base.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.geometry.lattice import Lattice

_CHECKED_CILIA = 1024
COMPARED_CILIA = 320  # on which all waves are solved in two models, in a quarter of a minute
_CHECKED_MODES = 48 * 256  # waves times cilia, which takes a few seconds


def checked_box(lattice: Lattice, cilia: int = _CHECKED_CILIA) -> Lattice:
    """The periodic box on which a wave is checked: the lattice's own, halved until that is quick."""
    size = np.array(lattice.size)
    while size.prod() > cilia:
        size[size.argmax()] = 2 * round(size.max() / 4)  # even, since some waves need whole pairs of rows
    return replace(lattice, size=size, boundary="periodic")


def check_wave(carpet: Carpet, k: Array) -> dict[str, Any]:
    """Whether the wave k is stable on the carpet, and the nearest that is. That is None if no `searched` one is."""
    wave = solve_waves(carpet, [carpet.zone.distances(k).argmin()])[0]
    searched = min(carpet.lattice.count, _CHECKED_MODES // carpet.lattice.count)
    nearest = nearest_stable(carpet, k, searched)

    def described(rows: pd.DataFrame) -> dict[str, Any]:
        row = rows.drop(columns="wave", errors="ignore").to_dict("records")[0]
        return {str(name): None if pd.isna(value) or value == np.inf else value for name, value in row.items()}

    found = described(nearest) if nearest["stable"].item() else None
    return {"size": carpet.regular.size, "wave": described(wave), "nearest_stable": found, "searched": searched}


def compare_verdicts(waves: pd.DataFrame, reference: Carpet) -> dict[str, Any]:
    """How many of the `waves` of a box are stable, how many are in another model, and how many in both."""
    own, other = waves["stable"], solve_waves(reference)[0]["stable"]
    counts = {"stable": own, "stable_there": other, "stable_in_both": own & other, "agree": own == other}
    return {"size": reference.regular.size, "waves": len(own)} | {name: int(one.sum()) for name, one in counts.items()}


def reach_row(
    waves: pd.DataFrame, basins: pd.DataFrame, ends: pd.DataFrame, relaxation: pd.DataFrame
) -> dict[str, Any]:
    """One model's answer. `exponent` is that of τ ~ L over all sizes, and `exponent_large` over the three largest."""
    whole, large = fit_exponent(relaxation), fit_exponent(relaxation.nlargest(3, "length_um"))
    named = dict.fromkeys(["n1", "n2", "kind", "wavelength_um", "direction_deg", "fraction", "error", "tau"])
    dominant = named | dominant_row(basins, len(ends), waves)
    return (
        {"stable": waves["stable"].sum(), "trajectories": len(ends), "converged": ends["converged"].mean()}
        | {name: dominant[name] for name in named}
        | {"exponent": whole["exponent"], "exponent_error": whole["error"], "exponent_large": large["exponent"]}
        | {name: dominant.get(name) for name in ("row_axis_deg", "tied_directions", "rivals")}
    )
