"""A grid point of the friction tables against an uncompressed solve, both on one core."""

from collections.abc import Iterator

import numpy as np
from timing import Result, seconds

from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.friction.method import Method
from metachron.friction.responses import solve_responses
from metachron.friction.scene import Scene
from metachron.friction.tabulate import sample_friction
from metachron.geometry.bravais import Bravais
from metachron.mesh.tube import Tube
from metachron.stokes.many import dense_friction_matrix

_DENSE_CILIA = 4


def grid_point(beat: Beat) -> Iterator[Result]:
    """Ours has ten to twelve cilia and all its set-up. The dense solve has four, so the ratio is a lower bound."""
    method, lattice, offsets = Method(), Bravais(), [[1, 0], [0, 1], [-1, 1], [-1, 2]]
    scene = Scene.of(lattice, method, np.array([0, 1]))
    bases = np.vstack([scene.moving, scene.resting])[:_DENSE_CILIA]
    dense = seconds(
        lambda: dense_friction_matrix([Tube(beat, phase, method.mesh) for phase in phase_grid(len(bases))], bases)
    )
    grid = phase_grid(method.phases)
    total = seconds(
        lambda: sample_friction(solve_responses(beat, method.mesh, grid, "exact", 4), lattice, method, offsets)
    )
    ours = total / (len(offsets) * 4 * method.phases**2)
    yield "dense_four_cilia_seconds", dense, ""
    yield "grid_point_ms", 1e3 * ours, ""
    yield "friction_speedup", dense / ours, ">= 1000"
