"""The cilium's own boundary-element solves, one for each phase of the grid. Every lattice shares them."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.files.stored import read_arrays, write_arrays
from metachron.mesh.contact import needs_open_fluid
from metachron.mesh.tube import Tube, TubeMesh
from metachron.stokes.cilium import Response, solve_response


def solve_responses(beat: Beat, mesh: TubeMesh, phases: Iterable[float], wall: str, quadrature: int) -> list[Response]:
    has_images = wall == "exact" and not needs_open_fluid(beat, mesh)
    return [solve_response(Tube(beat, phase, mesh), has_images, quadrature) for phase in phases]


def write_responses(path: Path, responses: list[Response]) -> None:
    write_arrays(path, matrices=np.array([response.matrix for response in responses]))


def read_responses(path: Path, beat: Beat, mesh: TubeMesh) -> list[Response]:
    matrices = read_arrays(path)["matrices"]
    grid = phase_grid(len(matrices))
    return [Response(Tube(beat, phase, mesh), matrix) for phase, matrix in zip(grid, matrices, strict=True)]
