"""The kinds of cilium in a placement: each has a named beat, or is immotile, which a frequency of 0 stands for."""

import warnings
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.values import one_each
from metachron.errors import InputError
from metachron.files.account import listed

MAIN, IMMOTILE = "main", "immotile"  # the kind of a cilium that names no beat, and of one that does not beat
FREQUENCY_RANGE = 10  # the factor by which a cilium's frequency may differ from ω0
MAX_BEATS = 8


def _checked_names(caller: str, beats: Any, count: int) -> Array:
    names = np.array(beats, dtype=object)
    if names.shape not in ((), (count,)) or not all(isinstance(name, str) and name for name in names.flat):
        raise InputError(f"{caller}beats needs the name of a beat, as text, for each of the {count} cilia.")
    return np.broadcast_to(names.astype(str), count)


def checked_kinds(caller: str, frequencies: Any, beats: Any, count: int) -> dict[str, Any]:
    """The `frequencies` and the `beats` of a placement, one for each cilium. The name "immotile" sets 0."""
    frequencies = one_each(f"{caller}frequencies", frequencies, count, or_one=True)
    if beats is not None:
        beats = _checked_names(caller, beats, count)
        frequencies = np.where(beats == IMMOTILE, 0.0, frequencies)
    beating = frequencies[frequencies != 0]
    if not len(beating):
        raise InputError(f"{caller}every cilium is immotile, so nothing would move. Let at least one of them beat.")
    if not np.all((beating >= 1 / FREQUENCY_RANGE) & (beating <= FREQUENCY_RANGE)):
        raise InputError(
            "The cilia's frequencies must lie within 0.1 to 10 times the beat's own, or be 0 for an immotile cilium. "
            "Check the unit of `frequencies`, or of the table's column and beat.frequency_hz."
        )
    return {"frequencies": frequencies, "beats": beats}


def motile(placement: Any) -> Array:
    """Which cilia beat."""
    return np.asarray(getattr(placement, "frequencies", np.ones(placement.count))) != 0


def beat_names(placement: Any) -> Array | None:
    """Each cilium's, if the placement names any."""
    return getattr(placement, "beats", None)


def kinds_of(placement: Any) -> Array:
    """Each cilium's kind: the name of its beat, or "immotile"."""
    names = beat_names(placement)
    return np.where(motile(placement), MAIN if names is None else names, IMMOTILE)


def kinds_in(placement: Any) -> dict[str, Array]:
    """Which cilia are of each kind, with the main beat first and the immotile ones last."""
    kinds = kinds_of(placement)
    ordered = sorted(np.unique(kinds).tolist(), key=lambda name: (name == IMMOTILE, name != MAIN))
    return {name: kinds == name for name in ordered}


def kind_columns(placement: Any) -> dict[str, Array]:
    """For a table of its cilia, if they are of several kinds."""
    return {"beat": kinds_of(placement)} if len(kinds_in(placement)) > 1 else {}


def checked_phases(name: str, phases: Any, placement: Any) -> Array:
    """A user's phases. An immotile cilium has none, so its entry may be NaN, and is never read."""
    if np.iterable(phases) and len(phases) == placement.count and not (is_motile := motile(placement)).all():  # type: ignore[arg-type]
        pairs = zip(phases, is_motile, strict=True)
        phases = [0.0 if not beats and np.ndim(phase) == 0 and phase != phase else phase for phase, beats in pairs]
    return one_each(name, phases, placement.count)


def shown_phases(phases: Array, placement: Any) -> Array:
    """From 0 to 2π for results, and NaN for an immotile cilium."""
    return np.where(motile(placement), phases % (2 * np.pi), np.nan)


def require_one_beat(placement: Any, remedy: str) -> None:
    """For a model with a single beat. A table's column of beats may only be a label, so that gets a warning."""
    names = beat_names(placement)
    if names is None or len(used := np.unique(names[motile(placement)]).tolist()) < 2:
        return
    problem = f"The cilia have the beats {listed(used)}, but the model has only one"
    if getattr(placement, "account", None) is None:
        raise InputError(f"{problem}. To give each its own, use {remedy}.")
    warnings.warn(f"{problem}, which they all take. To give each its own, use {remedy}.", stacklevel=2)
