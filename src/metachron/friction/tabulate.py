"""Sampling the friction of a lattice: which offsets, at which rank."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid
from metachron.base.progress import progress
from metachron.base.values import Pair, check, checked
from metachron.beat.series import Beat
from metachron.friction.method import Background, Method, Neighbours, Phases
from metachron.friction.rank import choose_rank
from metachron.friction.responses import solve_responses
from metachron.friction.samples import THRESHOLD, Samples, fit_table, strength
from metachron.friction.scene import RESTING_PHASES, Scene
from metachron.friction.table import FrictionTable
from metachron.geometry.bravais import Bravais
from metachron.mesh.contact import require_clearance
from metachron.mesh.tube import TubeMesh
from metachron.stokes.cilium import Response

_MAX_SHELLS = 12


def sample_friction(
    responses: Sequence[Response], lattice: Bravais, method: Method, neighbours: Any = "auto"
) -> Samples:
    """Solve every phase pair of every offset, with the background at each of its phases.

    With `neighbours` auto, shells are solved outwards until one beyond the nearest is too weak throughout.
    """
    rank, error = choose_rank(responses, lattice, method)
    if error > method.tolerance:
        warnings.warn(
            f"The cilia come so close that their coupling is only good to {error:.1g} of the largest Γij, not to "
            f"friction.tolerance ({method.tolerance:g}). A wider lattice.spacing_um would resolve it.",
            stacklevel=2,
        )
    shapes = [response.reduced(rank) for response in responses]
    poses = shapes[:: len(shapes) // RESTING_PHASES]
    own, own_flux = Scene.of(lattice, method).solve_own(shapes, poses)
    automatic = isinstance(neighbours, str)
    offsets: list[Array] = []
    solved: list[tuple[Array, Array]] = []
    for shell in lattice.shells[:_MAX_SHELLS] if automatic else [lattice.one_of_each_pair(neighbours)]:
        offsets += list(shell)
        solved += [Scene.of(lattice, method, d).solve_pair(shapes, poses) for d in progress(shell, "offsets")]
        strengths = np.array([strength(own, pair) for pair, _ in solved])
        required = len(lattice.nearest) if automatic else len(offsets)
        used = (np.arange(len(offsets)) < required) | (strengths > THRESHOLD * strengths.max())
        if not used[-len(shell) :].any():
            break
    pairs, flux = (np.array(part) for part in zip(*solved, strict=True))
    return Samples(np.array(offsets) @ lattice.vectors, used, own, own_flux, pairs, flux, np.array(rank), error)


@checked
def tabulate_friction(
    beat: Beat,
    lattice: Bravais,
    *,
    background: Background = "ring",
    neighbours: Neighbours = "auto",
    panels: tuple[int, int] = (60, 8),
    phases: Phases = 20,
) -> FrictionTable:
    """The friction table of a beat on a lattice, by boundary elements above the exact wall.

    `panels` counts them along and around a cilium; `background`, `neighbours` and `phases` are as in the config.
    """
    along, around = check("tabulate_friction: panels", panels, Pair)
    method = Method(TubeMesh(along=along, around=around), background=background, phases=phases)
    if neighbours != "auto":
        lattice.one_of_each_pair(neighbours)  # refuses a faulty list before the solves
    require_clearance(beat, method.mesh, lattice)
    responses = solve_responses(beat, method.mesh, phase_grid(method.phases), method.wall, method.quadrature)
    samples = sample_friction(responses, lattice, method, neighbours)
    table = fit_table(samples).select(samples.used)
    return replace(table, nearest_um=lattice.nearest_um, frequency_hz=beat.frequency_hz)
