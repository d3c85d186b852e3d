"""What each kind of placement tells of waves on it. `waves.geometry_of` chooses it, and builds the results."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from metachron.base.arrays import Array
from metachron.geometry.layout import MappedPlacement, Placement
from metachron.measures.structure import StructureFactor
from metachron.measures.words import travelling


@dataclass(frozen=True, eq=False)
class WaveFit:
    """A wave between oscillators, which are cilia or cells. `of` gives each cilium's, and `signals` are their exp(iφ).

    Each has a `local_k` (oscillators, 2) in the axes in which strokes are given, and a `local_order`. `named` gives
    the wave's name, length and direction from the mean heading of those local waves. A wave that `is_transient` does
    not count as one. One that `is_tied` has aliases that are as short. `results` and `columns` are the geometry's own.
    """

    is_wave: bool
    is_transient: bool
    is_tied: bool
    order: float
    width: float
    structure: StructureFactor
    named: Callable[[complex], dict[str, Any]]
    signals: Array
    of: Array
    local_k: Array
    local_order: Array
    defects: float
    results: dict[str, Any]
    columns: dict[str, Array]


class WaveGeometry(Protocol):
    @property
    def placement(self) -> MappedPlacement: ...

    def fit(self, signals: Array) -> WaveFit:
        """To exp(iφ), (records, N)."""

    def phases_of(self, key: str, wavelength_um: float, direction_deg: float) -> Array:
        """Of the wave that a config's `key` asks for, or of the nearest one that fits."""

    def other_placements(self, phases: Array) -> Iterator[tuple[Placement, Array]]:
        """Those that we could as well have chosen, each with the same beating."""


def warn_of_nearest(key: str, what: str, wavelength_um: float, direction_deg: float) -> None:
    warnings.warn(
        f"{key}: that wave does not fit {what}, so the nearest that does is taken: {wavelength_um:.3g} µm long, "
        f"{travelling(direction_deg)}.",
        stacklevel=3,
    )
