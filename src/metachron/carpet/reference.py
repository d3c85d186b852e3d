"""The paper's integrator, in float64: adaptive Runge–Kutta 4(5). It checks the fast ones."""

from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from metachron.base.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.carpet.drive import Drive


def one_cycle(carpet: Carpet, phases: Array, tolerance: float = 1e-6, frequencies: Any = 1.0) -> tuple[Array, float]:
    """The phases once their mean has gained 2π, and the time that took in T0."""

    def section(_: float, now: Array) -> float:
        return float(np.mean(now - phases)) - 2 * np.pi

    section.terminal = True  # type: ignore[attr-defined]
    # Phases grow without bound, so only the absolute error means anything.
    path = solve_ivp(
        lambda _, now: carpet.coupling.speeds(now, Drive(frequencies)),
        (0, 200),
        phases,
        events=section,
        atol=tolerance,
        rtol=1e-13,
    )
    return path.y_events[0][0], float(path.t_events[0][0] / (2 * np.pi))
