"""bempp-cl's grid topology and quadrature rules, as arrays for our kernels. Weights sum to one."""

import importlib.util
import io
import warnings
from contextlib import redirect_stdout
from functools import cache, lru_cache
from typing import Any

import numba
import numpy as np

from metachron.base.arrays import Array
from metachron.mesh.triangles import TriangleMesh

DEFAULT_ORDER = 4
_GAUSS_ORDERS = (1, 2, 4, 6, 10)
_REACH = (24.0, 6.0, 2.5, 1.0, 0.4, 0.1)  # in triangle radii, at the default order
_QUARTERS = np.array(
    [[[0, 0], [1, 0], [0, 1]], [[1, 0], [2, 0], [1, 1]], [[0, 1], [1, 1], [0, 2]], [[1, 1], [0, 1], [1, 0]]]
)


def _bempp(name: str) -> Any:
    """A module of bempp_cl.api, imported late because that is slow, and quietly because it prints a notice, and
    warns of the module of SciPy for which pyproject.toml bounds that."""
    with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return importlib.import_module(f"bempp_cl.api.{name}")


def _grid(vertices: Array, faces: Array) -> Any:
    """bempp-cl's Grid, run as plain Python.

    Compiled, it takes 10 s in every process; interpreted, 0.2 s. A private copy of its module is loaded for this, so
    anyone else who uses bempp-cl in this process keeps the compiled one.
    """
    importlib.import_module("numba.typed.typeddict")  # first loaded while the compiler is off, it would stay broken
    spec = _bempp("grid.grid").__spec__
    module, settings = importlib.util.module_from_spec(spec), vars(numba.config)
    before, settings["DISABLE_JIT"] = settings["DISABLE_JIT"], True
    try:
        spec.loader.exec_module(module)
        return module.Grid(vertices.T, faces.T.copy())
    finally:
        settings["DISABLE_JIT"] = before


@cache
def gauss_rule(order: int) -> Array:
    """Rows (u, v, weight) on the unit triangle."""
    points, weights = _bempp("integration.triangle_gauss").rule(order)
    return np.column_stack([*points, 2 * weights])


@cache
def graded_rules(order: int) -> tuple[Array, Array, Array]:
    """(rules, starts, reach) of `kernels`. The last two repeat the finest rule on 4 and 16 parts of the triangle."""
    rules = [gauss_rule(gauss) for gauss in _GAUSS_ORDERS]
    for _ in range(2):
        u, v, weight = rules[-1].T
        quartered = np.column_stack([1 - u - v, u, v]) @ (_QUARTERS / 2)
        rules.append(np.column_stack([quartered.reshape(-1, 2), np.tile(weight / 4, 4)]))
    reach = np.append(np.array(_REACH) * (order / DEFAULT_ORDER) ** 2, -1)
    return np.vstack(rules).T.copy(), np.cumsum([0, *map(len, rules)]), reach


@cache
def duffy_rule(order: int, adjacency: str) -> Array:
    """The rows u, v, u', v' and weight, for two triangles that share their leading corners."""
    first, second, weights = _bempp("integration.duffy_galerkin").rule(order, adjacency)
    return np.array([*first, *second, 4 * weights])


def touching(surface: TriangleMesh) -> dict[str, tuple[Array, Array, Array]]:
    """For each kind of contact: the pairs of faces, and the vertices of both faces with the shared ones leading."""
    return _touching(surface.faces.astype(np.uint32).tobytes(), len(surface.vertices))


@lru_cache(maxsize=4)
def _touching(packed: bytes, vertices: int) -> dict[str, tuple[Array, Array, Array]]:
    # Contact depends on the faces alone, so all phases of a tube share one grid; any generic vertices will do.
    faces = np.frombuffer(packed, dtype=np.uint32).reshape(-1, 3)
    grid = _grid(np.random.default_rng(0).random((vertices, 3)), faces)
    at_vertex, at_edge = (pairs[:, pairs[0] > pairs[1]].T for pairs in (grid.vertex_adjacency, grid.edge_adjacency))

    def from_vertex(side: int) -> Array:
        return faces[at_vertex[:, [side]], (at_vertex[:, [2 + side]] + np.arange(3)) % 3]

    def from_edge(side: int) -> Array:
        shared = at_edge[:, 2 + 2 * side : 4 + 2 * side]
        return faces[at_edge[:, [side]], np.column_stack([shared, 3 - shared.sum(axis=1)])]

    return {
        "coincident": (np.repeat(np.arange(len(faces))[:, None], 2, axis=1), faces, faces),
        "edge_adjacent": (at_edge[:, :2], from_edge(0), from_edge(1)),
        "vertex_adjacent": (at_vertex[:, :2], from_vertex(0), from_vertex(1)),
    }
