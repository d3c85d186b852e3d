"""Keeps the phase of a stalled cilium at rest.

A strong load holds such a phase like a stiff spring. An explicit step overshoots its place of rest, so the phase would
go to and fro every few steps, and that would count as pumping and as power. Where this begins, the spring's stiffness
is read off the last two steps, and is taken implicitly from then on. The method keeps its order with any such estimate
(a W-method; Hairer & Wanner, Solving Ordinary Differential Equations II).
"""

import numpy as np

from metachron.base.arrays import Array

_MEMORY = 0.8  # the share of its count of reversals that a phase keeps from one step to the next
_RESTLESS = 1.9  # a count that takes three reversals within a few steps, which no true motion has
_MIN_SWING = 1e-3  # of the phase speed in ω0. A smaller one may be the solver's noise.
_MARGIN = 1.05  # Steps of order 4 are stable with 0.94 to 1.25 times the true stiffness.
_REACH = 0.3  # rad: a phase that has moved so far has left the place where the stiffness was found


class Stalls:
    """Follows the steps of cilia that set out from these `phases` (N,)."""

    def __init__(self, phases: Array) -> None:
        self._phases, self._found_at = phases.copy(), phases.copy()
        self._speeds, self._moves, self._reversals, self._stiffness = np.zeros((4, len(phases)))

    def shift(self, angles: Array) -> None:
        """The phases have been shifted by them."""
        self._phases, self._found_at = self._phases + angles, self._found_at + angles

    def _update(self, phases: Array, speeds: Array) -> None:
        moves, swings = phases - self._phases, speeds - self._speeds
        self._reversals = _MEMORY * self._reversals + (moves * self._moves < 0)
        self._stiffness[np.abs(phases - self._found_at) > _REACH] = 0
        overshoots = (self._reversals >= _RESTLESS) & (np.abs(swings) > _MIN_SWING) & (swings * moves < 0)
        self._stiffness[overshoots] = -_MARGIN * swings[overshoots] / moves[overshoots]
        self._found_at[overshoots] = phases[overshoots]
        self._phases, self._speeds, self._moves = phases, speeds, moves

    def correction(self, predicted: Array, speeds: Array, explicit: Array, weight: float) -> Array:
        """To be added to the `explicit` new phases, which follow with this `weight` from the `speeds` at the
        `predicted` ones. It is zero for cilia that have not stalled."""
        self._update(predicted, speeds)
        spring = weight * self._stiffness
        return (predicted - explicit) * spring / (1 + spring)
