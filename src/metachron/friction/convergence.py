"""The error of Γii and Γij against each numerical setting, the others held at the run's own.

Errors are relative rms over one phase of each stroke, for an isolated pair of nearest neighbours.
"""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import pandas as pd

from metachron.base.arrays import Array, rms
from metachron.base.fourier import on_grid, phase_grid, projector, series
from metachron.beat.series import Beat
from metachron.friction.method import Method
from metachron.friction.rank import choose_rank
from metachron.friction.responses import solve_responses
from metachron.friction.samples import choose_order
from metachron.friction.scene import PROBE_PHASES, Scene, shown_offset
from metachron.geometry.bravais import Bravais
from metachron.stokes.cilium import FULL_RANK, Rank, Response

_RANK = Rank(20, 3)
_AFFORDABLE_PANELS = 1000
_MIN_FINEST = {"along": 32, "around": 12}
_FINE_GRID = 48

Friction = tuple[Array, Array]  # Γii and Γij
Row = tuple[str, float, bool, float, float]


def _errors(found: Friction, truth: Friction) -> tuple[float, float]:
    return rms(found[0] - truth[0]) / rms(truth[0]), rms(found[1] - truth[1]) / rms(truth[1])


def _rows(name: str, values: Sequence[Any], used: Any, solve: Callable[[Any], Friction], truth: Friction) -> list[Row]:
    return [(name, value, value == used, *_errors(solve(value), truth)) for value in sorted({*values, used})]


def extrapolate(coarse: Array, middle: Array, fine: Array) -> Array:
    """Richardson's limit of three values at halved spacings, with the order that they show, but at least the first."""
    ratio = max(rms(middle - coarse) / max(rms(fine - middle), 1e-300), 2)
    return fine + (fine - middle) / (ratio - 1)


@dataclass(frozen=True, eq=False)
class _Study:
    beat: Beat
    lattice: Bravais
    method: Method
    _solved: dict[tuple[Any, ...], Response] = field(default_factory=dict)

    def responses(
        self, mesh: Any, wall: str, quadrature: int, phases: Sequence[float] = PROBE_PHASES
    ) -> list[Response]:
        """Each is solved once, also where several grids share a phase."""
        keys = [(mesh, wall, quadrature, round(phase, 12)) for phase in phases]
        for key in keys:
            if key not in self._solved:
                self._solved[key] = solve_responses(self.beat, mesh, key[-1:], wall, quadrature)[0]
        return [self._solved[key] for key in keys]

    def solve(self, rank: Rank = _RANK, phases: tuple[float, ...] = PROBE_PHASES, **changes: Any) -> Friction:
        method = replace(self.method, **changes)
        shapes = [one.reduced(rank) for one in self.responses(method.mesh, method.wall, method.quadrature, phases)]
        scene = Scene.of(self.lattice, method, shown_offset(self.lattice))
        return scene.solve_own(shapes, ())[0][0], scene.solve_pair(shapes)[0][0, 1]

    def panels(self, axis: str) -> tuple[list[Row], Friction]:
        mesh, used = self.method.mesh, getattr(self.method.mesh, axis)
        finest = max(_MIN_FINEST[axis], 4 * (used // (2 if mesh.along * mesh.around <= _AFFORDABLE_PANELS else 4)))
        counts = [finest // 4, finest // 2, finest]

        def solve(count: Any) -> Friction:
            return self.solve(mesh=replace(mesh, **{axis: count}))

        own, pair = (extrapolate(*values) for values in zip(*map(solve, counts), strict=True))
        return _rows(f"panels_{axis}", counts, used, solve, (own, pair)), (own, pair)

    def series(self, wanted: int | str) -> Iterator[Row]:
        """Phase grid and Fourier order, over all phases. Neither depends on the panels, so few are used."""
        mesh, fine = replace(self.method.mesh, along=20, around=4), phase_grid(_FINE_GRID)
        samples = cache(lambda count: self.solve(Rank(10, 3), tuple(phase_grid(count)), mesh=mesh))

        def fitted(count: int, order: int) -> Friction:
            (own, pair), project = samples(count), projector(count, order)
            return series(project @ own, fine), on_grid(project @ pair @ project.T, fine)

        with warnings.catch_warnings(action="ignore"):  # the fit of the real table gives the same warning
            order = choose_order(samples(self.method.phases)[0], wanted)
        counts = [count for count in (12, 16, 24) if count > 2 * order]
        yield from _rows(
            "phase_grid", counts, self.method.phases, lambda n: fitted(n, order), fitted(_FINE_GRID, order)
        )
        yield from _rows("fourier_order", (2, 4, 6, 8, 12), order, lambda n: fitted(_FINE_GRID, n), samples(_FINE_GRID))


def convergence_table(beat: Beat, lattice: Bravais, method: Method, order: int | str) -> pd.DataFrame:
    """One row for each value of each setting. The row `solver` adds up panels, quadrature and rank."""
    exact = replace(method, wall="exact", background="none")
    study = _Study(beat, lattice, exact)
    rank = choose_rank(study.responses(method.mesh, "exact", method.quadrature, PROBE_PHASES), lattice, exact)[0]
    (along, along_limit), (around, around_limit) = study.panels("along"), study.panels("around")
    accurate, full = study.solve(quadrature=method.quadrature + 2), study.solve(FULL_RANK)
    orders = (max(3, method.quadrature - 1), method.quadrature + 1)
    rows = (
        along + around + _rows("quadrature", orders, method.quadrature, lambda n: study.solve(quadrature=n), accurate)
    )
    for each in sorted({Rank(4, 1), Rank(12, 1), Rank(6, 3), rank, Rank(16, 3), Rank(20, 5)}, key=lambda r: r.size):
        rows.append(("coupling_rank", each.size, each == rank, *_errors(study.solve(each), full)))
    base = study.solve()
    refinements = [round(factor * method.wall_refinement, 3) for factor in (0.5, 0.7, 1.4)]
    rows += _rows(
        "wall_refinement",
        refinements,
        method.wall_refinement,
        lambda n: study.solve(wall="disk", wall_refinement=n),
        base,
    )
    rows += study.series(order)
    own, pair = (
        sum(parts) - 3 * one for one, *parts in zip(base, along_limit, around_limit, accurate, full, strict=True)
    )
    rows.append(("solver", method.mesh.along * method.mesh.around, True, *_errors(study.solve(rank), (own, pair))))
    return pd.DataFrame(rows, columns=["setting", "value", "used", "self_error", "pair_error"])
