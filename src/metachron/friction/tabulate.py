"""Sampling the friction of a lattice: which offsets, at which rank."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from metachron.arrays import Array
from metachron.beat.series import Beat
from metachron.bravais import Bravais
from metachron.errors import InputError
from metachron.fourier import phase_grid
from metachron.friction.method import Method
from metachron.friction.rank import choose_rank
from metachron.friction.responses import solve_responses
from metachron.friction.samples import THRESHOLD, Samples, fit_table, strength
from metachron.friction.scene import RESTING_PHASES, Scene
from metachron.friction.table import FrictionTable
from metachron.mesh.contact import require_clearance
from metachron.mesh.tube import TubeMesh
from metachron.progress import progress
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


def tabulate_friction(
    beat: Beat,
    lattice: Bravais,
    *,
    background: str = "ring",
    neighbours: Any = "auto",
    panels: Any = (60, 8),
    phases: int = 20,
) -> FrictionTable:
    """The friction table of a beat on a lattice, by boundary elements above the exact wall.

    `panels` counts them along and around a cilium; `background`, `neighbours` and `phases` are as in the config.
    """
    if background not in ("ring", "none") or min(panels) < 4:
        raise InputError("tabulate_friction: background must be ring or none, and panels at least (4, 4).")
    if phases < 8 or phases % RESTING_PHASES:
        raise InputError("tabulate_friction: phases must be a multiple of 4, and at least 8.")
    if neighbours != "auto" if isinstance(neighbours, str) else not np.any(neighbours, axis=1).all():
        raise InputError("tabulate_friction: neighbours must be auto or a list of non-zero lattice offsets.")
    method = Method(TubeMesh(along=panels[0], around=panels[1]), background=background, phases=phases)
    require_clearance(beat, method.mesh, lattice)
    responses = solve_responses(beat, method.mesh, phase_grid(method.phases), method.wall, method.quadrature)
    samples = sample_friction(responses, lattice, method, neighbours)
    return fit_table(samples).select(samples.used)
