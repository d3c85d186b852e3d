"""How much the phase speeds depend on the smoothing."""

import numpy as np

from metachron.base.arrays import rms
from metachron.base.fourier import phase_grid
from metachron.carpet.cilia import Cilia
from metachron.carpet.state import State


def speed_change(cilia: Cilia, other: Cilia, states: State) -> dict[str, float]:
    """How far two models' phase speeds differ, in ω0, at eight of the records `states`, spread over the beat."""
    chosen = states[np.linspace(0, len(states.phases) - 1, 8).astype(int)]
    moments = chosen.phases + phase_grid(8)[:, None]
    changes = np.array([other.speeds(phases) - cilia.speeds(phases) for phases in moments])
    return {"rms": rms(changes), "largest": float(np.abs(changes).max())}
