"""One cycle of cilia and flow as time series for ParaView: a .pvd file lists a .vtu file for each time."""

from pathlib import Path

import numpy as np

from metachron.analysis.fluid.courses import SnapshotSource
from metachron.analysis.fluid.rigid_motion import velocity_at
from metachron.analysis.fluid.series import FRAMES, SERIES, frame_name
from metachron.base.arrays import Array, integer_grid
from metachron.carpet.filaments.cilia import Cilia
from metachron.files.stored import write_text
from metachron.geometry.kinds import shown_phases
from metachron.mesh.triangles import write_vtk

_GRID, _POINTS = 24, 16  # along each side of the box, and along a cilium
_CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])


def _grid_in_fluid(cilia: Cilia) -> tuple[Array, Array]:
    """The points of a regular grid that lie in the fluid, and the hexahedra between them."""
    lowest, highest = cilia.surface.view_box(cilia.length_um)
    points = integer_grid(*np.linspace(lowest, highest, _GRID).T)
    hexahedra = (integer_grid(*[range(_GRID - 1)] * 3)[:, None] + _CORNERS) @ _GRID ** np.arange(3)
    is_fluid = cilia.surface.distance_and_normal(points)[0] >= 0
    return points[is_fluid], (np.cumsum(is_fluid) - 1)[hexahedra[is_fluid[hexahedra].all(axis=1)]]


def write_series(folder: Path, cilia: Cilia, course: SnapshotSource) -> None:
    """Times are in ms, places in µm, and the flow in µm/s relative to the surface; if that swims, also in the lab."""
    hertz, times = cilia.mechanics.frequency_hz, np.arange(FRAMES) * course.period / FRAMES
    (grid, hexahedra), sample = _grid_in_fluid(cilia), cilia.flow_sampler(cilia.tolerance)
    starts = np.arange(cilia.placement.count * _POINTS).reshape(-1, _POINTS)[:, :-1].ravel()
    segments = np.column_stack([starts, starts + 1])
    for number, now in enumerate(course.at(times)):
        curves = cilia.centrelines(now.state, _POINTS).reshape(-1, 3)
        phases = shown_phases(now.state.phases, cilia.placement)
        write_vtk(folder / frame_name("cilia", number), curves, segments, {"phase": np.repeat(phases, _POINTS)}, {})
        flows = {"flow_um_per_s": sample(grid, now)}
        if cilia.surface.swims:
            flows["lab_flow_um_per_s"] = flows["flow_um_per_s"] + velocity_at(now.body_velocity, grid)
        flows = {name: (2 * np.pi * hertz * flow).astype(np.float32) for name, flow in flows.items()}
        write_vtk(folder / frame_name("flow", number), grid, hexahedra, flows, {})
    if (shape := cilia.surface.shape) is not None:
        write_vtk(folder / "body.vtu", shape.vertices, shape.faces, {"normal": shape.normals}, {})
    for series in SERIES:
        entries = [
            f'<DataSet timestep="{1e3 * time / hertz:.6g}" part="0" file="{frame_name(series, number)}"/>'
            for number, time in enumerate(times)
        ]
        lines = ['<?xml version="1.0"?>', '<VTKFile type="Collection" version="0.1">', "<Collection>", *entries]
        write_text(folder / f"{series}.pvd", "\n".join([*lines, "</Collection>", "</VTKFile>", ""]))
