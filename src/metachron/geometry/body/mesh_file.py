"""A body from a mesh file."""

import codecs
import io
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from metachron.base.arrays import Array, unit
from metachron.base.values import Positive, checked
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.text import decode_table, read_bytes
from metachron.geometry.body.bases_file import read_bases
from metachron.geometry.body.body import Body, smooth_shape_of
from metachron.geometry.body.options import Vector
from metachron.geometry.body.shape import Shape
from metachron.geometry.globe import given_points

_FORMATS = (".stl", ".ply", ".obj")


def _plain(path: Path, content: bytes) -> bytes:
    """A mesh that is text gets the encoding and the line ends that the parsers expect."""
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if b"\0" in content and not is_utf16:
        return content
    return "\n".join([*decode_table(path)[0].strip().splitlines(), ""]).encode()


def _load(path: Path, content: bytes) -> Any:
    import trimesh

    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: is no .stl, .ply or .obj file. Export the body's surface as one of those.")
    try:
        options: dict[str, Any] = {"force": "mesh", "process": False, "skip_materials": True}
        mesh = trimesh.load(io.BytesIO(_plain(path, content)), path.suffix.lower()[1:], **options)
    except Exception as error:  # its parsers raise whatever a damaged file leads them to
        raise InputError(f"{path}: cannot be read as a mesh. Export it again, as a binary .stl or .ply.") from error
    if not len(faces := getattr(mesh, "faces", ())) or np.min(faces) < 0 or np.max(faces) >= len(mesh.vertices):  # type: ignore[attr-defined]
        raise InputError(f"{path}: holds no whole triangles. Export the body's surface, not its points alone.")
    return mesh


def _turn_to(front: list[float]) -> Array:
    """The shortest turn that lays the front along +z; for a front along −z, half a turn about x."""
    if not any(front):
        raise InputError("body.front: [0, 0, 0] is no direction. Give one such as [0, 0, 1].")
    axis = np.cross(unit(np.array(front)), [0, 0, 1])
    angle = np.arctan2(np.linalg.norm(axis), unit(np.array(front))[2])
    return Rotation.from_rotvec(angle * unit(axis + [1e-30, 0, 0])).as_matrix()


def read_shape(
    path: Path, um_per_unit: float | None, front: list[float] | None, smoothing_um: float | None
) -> tuple[Shape, Account]:
    return _read_shape(path, read_bytes(path), um_per_unit, None if front is None else tuple(front), smoothing_um)


@lru_cache(maxsize=4)
def _read_shape(
    path: Path, content: bytes, um_per_unit: float | None, front: Any, smoothing_um: float | None
) -> tuple[Shape, Account]:
    import trimesh

    mesh, account, questions = _load(path, content), Account(path), []
    if um_per_unit is None:
        questions.append("A mesh states no unit, so set body.um_per_unit to the µm in one of its units.")
    if front is None:
        questions.append("Set body.front to the direction of the body's front in its axes, such as [0, 0, 1].")
    if um_per_unit is None or front is None:
        extents = " × ".join(f"{side:.4g}" for side in np.ptp(mesh.vertices, axis=0))
        raise InputError(f"{path}: it spans {extents} units along x, y and z. {' '.join(questions)}")
    along = ", ".join(f"{part:g}" for part in front)
    account.taken.append(f"a surface at {um_per_unit:g} µm a unit, with its front along [{along}] turned to +z")
    account.defaults.append("right-handed axes; a stack of pictures with y down and z up gives the mirror image")
    turn, in_um = (
        _turn_to(list(front)),
        trimesh.Trimesh(um_per_unit * np.asarray(mesh.vertices), mesh.faces, process=False),
    )
    shape = smooth_shape_of(in_um, smoothing_um, account)
    turned = {name: getattr(shape, name) @ turn.T for name in ("vertices", "normals", "origin_um")}
    return replace(shape, matrix=um_per_unit * turn, **turned), account


@checked
def read_body(
    path: str | Path,
    um_per_unit: Positive | None = None,
    cilia: Any = 640,
    front: Vector | None = None,
    *,
    smoothing_um: Positive | None = None,
    **options: Any,
) -> Body:
    """A `Body` from a closed mesh in an STL, PLY or OBJ file. Its `account` says what was done to the surface.

    Such files state neither their unit nor which end is the front, so `um_per_unit` and `front` must be given. The body
    is turned the shortest way to face along +z. `cilia` may also be bases in the file's own unit and axes, or the
    path of a table of them, as for `read_sphere`. The `options`
    are those of `Body`.
    """
    shape, account = read_shape(Path(path), um_per_unit, front, smoothing_um)
    if isinstance(cilia, str | Path):
        return read_bases(Path(cilia), shape, **options)
    cilia = shape.from_given_axes(given_points("Body", cilia)) if np.iterable(cilia) else cilia
    return Body(shape, cilia, account=account, **options)
