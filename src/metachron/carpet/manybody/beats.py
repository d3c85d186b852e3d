"""The beats of a many-body model, and which of them each cilium has."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from metachron.base.arrays import Array
from metachron.beat.series import Beat
from metachron.errors import InputError
from metachron.files.account import listed
from metachron.geometry.kinds import IMMOTILE, MAIN, MAX_BEATS, beat_names, require_one_beat
from metachron.geometry.layout import PlacedCilia, Placement


def named_beats(beats: Beat | Mapping[str, Beat]) -> dict[str, Beat]:
    if isinstance(beats, Beat):
        return {MAIN: beats}
    is_mapping = isinstance(beats, Mapping) and 1 <= len(beats) <= MAX_BEATS + 1
    if not is_mapping or not all(isinstance(name, str) and isinstance(one, Beat) for name, one in beats.items()):
        raise InputError(
            f"ManyBody: beat should be a Beat, or a dictionary of up to {MAX_BEATS} of them by name, such as "
            "{'healthy': one, 'stiff': other}. Check the order of the arguments."
        )
    return dict(beats)


def beat_numbers(beats: Mapping[str, Beat], placement: Placement) -> Array:
    """Each cilium's beat, by its place among the `beats`. A cilium that is only called immotile takes the first."""
    names, known = beat_names(placement), list(beats)
    if names is None:
        if len(known) > 1:
            raise InputError(
                f"Carpet: the model has the beats {listed(known)}, but the layout does not say which cilium has which. "
                "Give a Tissue or a Sphere with beats=[...]."
            )
        return np.zeros(placement.count, dtype=int)
    used, number_of = np.unique(names, return_inverse=True)
    missing = [name for name in used.tolist() if name not in known and name != IMMOTILE]
    if missing and known == [MAIN]:
        require_one_beat(placement, "ManyBody({name: beat, ...}), or the config's `beats`")
    elif missing:
        raise InputError(
            f"The cilia have the beat {missing[0]!r}, but the only beats are {listed(known)}. Check its spelling, or "
            "add it to the config's `beats` (in Python, to ManyBody's dictionary)."
        )
    return np.array([known.index(name) if name in known else 0 for name in used.tolist()])[number_of]


def stated_frequency_hz(beats: Mapping[str, Beat]) -> float | None:
    """That of the first beat which states one. It is ω0."""
    return next((beat.frequency_hz for beat in beats.values() if beat.frequency_hz), None)


def at_own_frequencies(beats: Mapping[str, Beat], numbers: Array, placement: Placement) -> Placement:
    """Each cilium's frequency times that of its beat over ω0, unless the placement's are in Hz already."""
    omega0_hz = stated_frequency_hz(beats)
    if omega0_hz is None or getattr(placement, "frequency_hz", None):
        return placement
    if unstated := [name for name, beat in beats.items() if not beat.frequency_hz]:
        warnings.warn(
            f"ManyBody: no frequency is stated for {listed(unstated)}, so {omega0_hz:g} Hz is assumed, as for the "
            "first beat that states one. To change that, give the layout `frequencies`.",
            stacklevel=2,
        )
    factors = np.array([(beat.frequency_hz or omega0_hz) / omega0_hz for beat in beats.values()])[numbers]
    if np.all(factors == 1):
        return placement
    if not hasattr(placement, "frequency_hz"):
        placement = PlacedCilia(placement.bases, placement.frames, placement.frequencies, beats=beat_names(placement))
    return replace(placement, frequencies=placement.frequencies * factors, frequency_hz=omega0_hz)  # type: ignore[type-var]
