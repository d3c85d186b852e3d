"""Checks of the tables: one wall against the other, pairs against a full solve, ours against someone else's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from metachron.base.arrays import Array, rms
from metachron.base.fourier import on_grid, phase_grid, series
from metachron.base.seeds import generator
from metachron.beat.series import Beat
from metachron.friction.method import Method
from metachron.friction.responses import solve_responses
from metachron.friction.samples import Samples, fit_table
from metachron.friction.scene import PROBE_PHASES, Scene, ring, shown_offset
from metachron.friction.table import FrictionTable
from metachron.geometry.bravais import Bravais
from metachron.mesh.triangles import TriangleMesh
from metachron.mesh.tube import Tube
from metachron.stokes.cilium import Rank, Response
from metachron.stokes.many import friction_matrix
from metachron.stokes.walls import Group


def compare_walls(beat: Beat, lattice: Bravais, method: Method) -> tuple[pd.DataFrame, list[TriangleMesh]]:
    """Γii and Γij of a pair among resting cilia by both wall models, and the surfaces: disk, pair, then the rest."""
    values = {}
    for wall in ("exact", "disk"):
        responses = solve_responses(beat, method.mesh, PROBE_PHASES, wall, method.quadrature)
        shapes = [response.reduced(Rank(16, 3)) for response in responses]
        scene = Scene.of(lattice, replace(method, wall=wall), shown_offset(lattice))
        values[wall] = np.append(scene.solve_own(shapes, shapes[:1])[0], scene.solve_pair(shapes, shapes[:1])[0][0, 1])
    first, second = PROBE_PHASES
    phases = {"phase_i": [first, second, first, first, second, second], "phase_j": [first, second] * 3}
    table = pd.DataFrame({"quantity": ["self"] * 2 + ["pair"] * 4} | phases | values)
    largest = table["exact"].abs().groupby(table["quantity"]).transform("max")
    bases = np.vstack([scene.moving, scene.resting])
    tubes = [Tube(beat, second if n == 1 else first, method.mesh).surface.moved(base) for n, base in enumerate(bases)]
    assert scene.disk is not None
    return table.assign(difference=(table["disk"] - table["exact"]) / largest), [scene.disk.surface, *tubes]


def pairwise_error(
    responses: Sequence[Response], samples: Samples, table: FrictionTable, lattice: Bravais, draws: int, seed: int
) -> pd.DataFrame:
    """Phase speeds in ω0 at random grid phases, from the table and from one solve of all cilia over the exact wall.

    The patch is a cilium and two rings around it. Rows are the cilia within the outer ring; both models drive a cilium
    with ω0 times its own self-friction among resting neighbours.
    """
    inner = np.vstack([np.zeros((1, lattice.dimension), dtype=int), lattice.nearest, -lattice.nearest])
    sites = np.vstack([inner, ring(lattice, inner)])
    shapes, grid = [response.reduced(Rank(*samples.rank)) for response in responses], phase_grid(len(responses))
    both = table.with_opposites()
    linked = np.all(sites - sites[:, None] == lattice.offsets_of(both.offsets_um)[:, None, None], axis=-1)
    gamma, rows = both.gamma(grid), []
    for draw in range(draws):
        index = generator(seed, "pairwise", draw).integers(len(grid), size=len(sites))
        full = friction_matrix(
            Group([shapes[n].at(base) for n, base in zip(index, sites @ lattice.vectors, strict=True)])
        )
        pairs = np.eye(len(sites)) + np.sum(linked * gamma[:, index[:, None], index], axis=0)
        speeds = np.linalg.solve(full, samples.own.mean(axis=0)[index]), np.linalg.solve(pairs, np.ones(len(sites)))
        rows += [(draw, n, grid[index[n]], speeds[0][n], speeds[1][n]) for n in range(len(inner))]
    return pd.DataFrame(rows, columns=["draw", "cilium", "phase", "full", "pairwise"])


def distances(ours: FrictionTable, other: FrictionTable, lattice: Bravais) -> pd.DataFrame:
    """The rms difference over all phases, relative to `other`, of Γii (offset 0, 0) and of each offset in both."""
    grid, theirs = phase_grid(64), other.with_opposites()

    def relative(found: Array, truth: Array) -> float:
        return rms(found - truth) / rms(truth)

    rows: list[tuple[float, ...]] = [(0.0, 0.0, relative(series(ours.own, grid), series(other.own, grid)))]
    known = {
        tuple(offset): pair for offset, pair in zip(lattice.offsets_of(theirs.offsets_um), theirs.pairs, strict=True)
    }
    for offset, step, pair in zip(lattice.offsets_of(ours.offsets_um), ours.offsets_um, ours.pairs, strict=True):
        if tuple(offset) in known:
            rows.append((*step, relative(on_grid(pair, grid), on_grid(known[tuple(offset)], grid))))
    return pd.DataFrame(rows, columns=["dx_um", "dy_um", "difference"])


def compare_tables(samples: Samples, order: int | str, other: FrictionTable, lattice: Bravais) -> pd.DataFrame:
    """`distances` of our table, and of the tables that each single phase of the background would give."""
    ours = fit_table(samples, order)
    table = distances(ours, other, lattice)
    for b, name in enumerate(("0", "90", "180", "270") if len(samples.own) > 1 else ()):
        single = replace(samples, own=samples.own[[b]], pairs=samples.pairs[:, [b]])
        table[f"resting_at_{name}_deg"] = distances(fit_table(single, ours.order), other, lattice)["difference"]
    return table
