"""The rank of the coupling between cilia, chosen from a tolerance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from metachron.friction.method import Method
from metachron.friction.scene import Scene
from metachron.geometry.bravais import Bravais
from metachron.stokes.cilium import FULL_RANK, Rank, Response

LADDER = [Rank(8, 3), Rank(10, 3), Rank(12, 3), Rank(16, 3), Rank(20, 3), Rank(20, 5), Rank(26, 5), Rank(32, 5)]


def _probes(responses: Sequence[Response], lattice: Bravais) -> list[Response]:
    """Phases spread over the cycle, and those at which nearest neighbours come closest."""
    line = np.column_stack([np.linspace(0, 1, 15), np.zeros((15, 2))])
    points = np.vstack([response.tube.points(line) for response in responses])
    chosen = set(range(0, len(responses), max(1, len(responses) // 4)))
    offsets = np.pad(lattice.nearest @ lattice.vectors, ((0, 0), (0, 1)))
    distances = np.linalg.norm(points[:, None] - points - offsets[:, None, None], axis=-1)
    chosen |= {int(point) // len(line) for point in np.unravel_index(distances.argmin(), distances.shape)[1:]}
    return [responses[index] for index in sorted(chosen)]


def choose_rank(
    responses: Sequence[Response], lattice: Bravais, method: Method, most: Rank = FULL_RANK
) -> tuple[Rank, float]:
    """The first rank whose Γij of nearest neighbours is within half the tolerance of the `most`'s, and its error.

    Errors are relative to the largest Γij; the half is a margin for the phases not probed.
    """
    probes = _probes(responses, lattice)
    scenes = [Scene.of(lattice, replace(method, background="none"), offset) for offset in lattice.nearest]

    def solve(rank: Rank) -> np.ndarray:
        shapes = [probe.reduced(rank) for probe in probes]
        return np.array([scene.solve_pair(shapes)[0] for scene in scenes])

    best = solve(most)
    for rank in LADDER:
        error = float(np.abs(solve(rank) - best).max() / np.abs(best).max())
        if error <= method.tolerance / 2:
            break
    return rank, error
