"""What a wave is called, after Knight-Jones: by its direction of travel against the effective stroke (+y).

On a lattice, wave vectors that differ by a reciprocal lattice vector give the same phases, and are called aliases. A
wave is named after its shortest alias. On the edge of the Brillouin zone several are equally short, and the phases
then have no one direction of travel.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.geometry.bravais import Bravais
from metachron.geometry.zone import shortest_aliases

KINDS = ("symplectic", "dexioplectic", "antiplectic", "laeoplectic", "in-phase", "antiphase", "ambiguous")
NO_TIE = {"row_axis_deg": np.nan, "tied_directions": np.nan}


def kind_at(direction_deg: float) -> str:
    """A dexioplectic wave has the stroke on its right, so it travels along −x. Each kind spans 90°.

    An exact diagonal is symplectic or antiplectic, so that its mirror image is too.
    """
    from_stroke = round(abs(direction_deg), 6)
    if from_stroke <= 45:
        return "symplectic"
    if from_stroke >= 135:
        return "antiplectic"
    return "dexioplectic" if direction_deg > 0 else "laeoplectic"


def either_kind(kinds: Iterable[str]) -> str:
    """Each of the kinds once, as in "antiphase or dexioplectic"."""
    return " or ".join(sorted(set(kinds)))


def direction_of(k: Array) -> float:
    """In degrees anticlockwise from the stroke."""
    across = k[0] if abs(k[0]) > 1e-9 * np.linalg.norm(k) else 0.0  # or rounding would choose between ±180°
    return float(np.degrees(np.arctan2(-across, k[1]))) + 0.0


def _side(direction_deg: float) -> str:
    rounded = round(abs(direction_deg))
    return f"{rounded}°" + ("" if rounded in (0, 180) else " left" if direction_deg > 0 else " right")


def name_wave(aliases: Array, is_antiphase: bool) -> dict[str, Any]:
    """The result columns that name a wave, from its equally short `aliases` (count, 2 or 3).

    It `is_antiphase` if k and −k give the same phases. `row_axis_deg` is then the axis of its rows of equal phase,
    unless it is a chequerboard, which has two.
    """
    directions = sorted(map(direction_of, aliases), reverse=True)
    if len(aliases) == 1:
        return {"direction_deg": directions[0], "kind": kind_at(directions[0])} | NO_TIE
    kinds, axis = set(map(kind_at, directions)), np.nan
    if is_antiphase and len(aliases) == 2:
        across = direction_of(aliases[0] - aliases[1])
        axis = 90 - round(180 - across, 9) % 180  # a quarter turn on, and then from −90° to 90°
    return {
        "direction_deg": np.nan,
        "kind": "antiphase" if is_antiphase else kinds.pop() if len(kinds) == 1 else "ambiguous",
        "row_axis_deg": axis,
        "tied_directions": " or ".join(map(_side, directions)),
    }


def describe(lattice: Bravais, k: Array, tolerance: float = 1e-6) -> dict[str, Array]:
    """Wavelength, direction and kind of the lattice's wave vectors (count, 2 or 3), which lie in its first zone.

    Aliases count as equally short if their lengths differ by less than the share `tolerance`.
    """
    rows = []
    for one, aliases in zip(k, shortest_aliases(lattice, k, tolerance), strict=True):
        size = np.linalg.norm(one)
        if size < 1e-12:
            rows.append({"wavelength_um": np.inf, "direction_deg": 0.0, "kind": "in-phase"} | NO_TIE)
        else:
            is_antiphase = np.linalg.norm(aliases + one, axis=1).min() < 2 * tolerance * size
            rows.append({"wavelength_um": 2 * np.pi / size} | name_wave(aliases, is_antiphase))
    table = pd.DataFrame(rows, columns=["wavelength_um", "direction_deg", "kind", *NO_TIE])
    return {name: table[name].to_numpy() for name in table}
