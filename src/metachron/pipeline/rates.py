"""What each model costs on a lattice. No job imports this, so a better constant reruns nothing."""

from dataclasses import dataclass

from metachron.beat.series import Beat
from metachron.pipeline.config import Config

_PLANAR_ORDER = 10  # about what `auto` comes to for a planar beat, whose friction dips sharply where it turns


@dataclass(frozen=True)
class Rates:
    """Seconds to set a model up; for a cilium and cycle; for a wave, and for each of its modes. Megabytes a cilium."""

    start: float = 2
    cycle: float = 0.8e-7
    wave: float = 8e-3
    mode: float = 3.4e-7
    memory: float = 0.002


def _pair_tables(config: Config, is_planar: bool) -> Rates:
    order = config.friction.order
    if order == "auto":
        order = _PLANAR_ORDER if is_planar else 4
    # A higher order has more terms, and needs more steps in a cycle.
    more = max(1, order / 4) ** 2
    return Rates(cycle=3e-7 * more, wave=8e-3 * more, mode=3.4e-7 * more)


def _many_body(config: Config, is_planar: bool) -> Rates:
    padding = 4 if config.lattice.boundary == "open" else 1  # of its grid
    harmonics = 4 if is_planar else 1
    return Rates(8, 8e-6 * padding * harmonics, 1e-2 * harmonics, 2e-4 * harmonics, 0.04)


def _averaged(config: Config, is_planar: bool) -> Rates:
    harmonics = 2 if is_planar else 1
    if config.coupling.cut_off:
        return Rates(cycle=1e-8 * harmonics, wave=1e-3, mode=1e-7)
    padding = 4 if config.lattice.boundary == "open" else 1
    return Rates(3, 3.5e-8 * padding * harmonics, 1e-3, 1e-6, 0.004)


_OF_MODEL = {"hydrodynamic": _pair_tables, "many-body": _many_body, "averaged": _averaged}


def rates_of(config: Config, beat: Beat | None) -> Rates:
    """A model that is not listed is taken to cost what a sine coupling does."""
    if config.coupling.model not in _OF_MODEL:
        return Rates()
    return _OF_MODEL[config.coupling.model](config, beat is not None and beat.handedness == "planar")
