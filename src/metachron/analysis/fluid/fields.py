"""The flow on two planes through the cilia, its profile against height, and tracers: what the target `fields`
stores. Around a swimmer, each is also given in the lab's frame, under a name that starts with `lab_`.
"""

import math
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.beating import Beating, Frame
from metachron.analysis.fluid.means import Window
from metachron.analysis.fluid.recording import flow_period_of
from metachron.analysis.fluid.tracers import follow_tracers, stokes_drift
from metachron.base.arrays import Array, integer_grid
from metachron.carpet.filaments.cilia import Cilia
from metachron.geometry.globe import lie_along_x
from metachron.geometry.kinds import kind_columns, shown_phases
from metachron.geometry.layout import MappedPlacement
from metachron.geometry.plane import Sites

_TOP_HEIGHT = 0.7  # in cilium lengths, of the plane that is seen from above
_HEIGHTS = np.array([0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1, 1.2, 1.5, 2, 2.5])  # of the profile, in cilium lengths
_DRAWN_POINTS, _SECTION_POINTS = 12, 160
_LONGEST_DRIFT = 200  # cycles. In a slower oscillation, the tracers' drift is not given.


def _frames(beating: Beating) -> dict[str, Frame]:
    """By the prefixes of their results."""
    return {"": "body", "lab_": "lab"} if beating.swims else {"": "body"}


def plane_points(cilia: Cilia, resolution: int) -> dict[str, Array]:
    """(rows, columns, 3), on a plane that is seen from the `top` and on one that is seen from the `side`."""
    lowest, highest = cilia.surface.view_box(cilia.length_um)
    x, y, z = np.linspace(lowest, highest, resolution).T
    middle, top_um, bases = (lowest + highest) / 2, _TOP_HEIGHT * cilia.length_um, cilia.placement.bases
    along = np.abs(cilia.placement.frames[:, :, 1].mean(axis=0))
    if cilia.surface.body is not None:
        top_um, along = float(np.median(bases[:, 2])), np.array([lie_along_x(bases), 0.5])
    side = integer_grid(x, [middle[1]], z) if along[0] > along[1] else integer_grid([middle[0]], y, z)
    return {"top": integer_grid(x, y, [top_um]).reshape(resolution, -1, 3), "side": side.reshape(resolution, -1, 3)}


def flow_on_plane(beating: Beating, points: Array, time: float | None, frame: Any) -> Array:
    """It is NaN inside the surface."""
    flow, is_fluid = np.full_like(points, np.nan), beating.cilia.surface.distance_and_normal(points)[0] >= 0
    flow[is_fluid] = beating.flow(points[is_fluid], time, frame=frame)
    return flow


def heights_on_plane(cilia: Cilia, points: Array) -> Array:
    """Above the surface, on a finer grid over the same plane."""
    shares = np.linspace(0, 1, _SECTION_POINTS)[:, None]
    finer = points[0, 0] + shares * (points[0, -1] - points[0, 0]) + shares[:, None] * (points[-1, 0] - points[0, 0])
    return cilia.surface.distance_and_normal(finer)[0]


def planes(beating: Beating, resolution: int) -> dict[str, Array]:
    """The points of both planes, and the mean flow and that at the start there. A body has the heights above it too."""
    cilia, found = beating.cilia, {}
    for view, points in plane_points(cilia, resolution).items():
        found[f"{view}_points"] = points
        if cilia.surface.body is not None:
            found[f"{view}_heights"] = heights_on_plane(cilia, points).astype(np.float32)
        for name, time in {"mean": None, "instant": 0.0}.items():
            flow = found[f"{view}_{name}"] = flow_on_plane(beating, points, time, "body")
            if beating.swims:
                found[f"lab_{view}_{name}"] = flow + beating.motion_at(points, time)
    return found | {"centrelines": cilia.centrelines(beating.course.start, _DRAWN_POINTS)}


def _drift_columns(beating: Beating, sites: Sites, profile: dict[str, Array]) -> dict[str, Array]:
    """The mean flow of the `profile`, plus the Stokes drift of tracers from all sites.

    They are followed for the shortest time that gives a mean, so that they stay near their heights. That is one beat,
    or with an oscillating flow one period of that and two beats.
    """
    cilia, period, flow_period = beating.cilia, beating.course.period, flow_period_of(beating.cilia)
    cycles, starts = 1 if flow_period is None else math.ceil(flow_period / period) + 2, sites.at(profile["height_um"])
    drifts = dict.fromkeys(("body", "lab"), np.nan * starts)
    if cycles <= _LONGEST_DRIFT:
        window = Window(0, cycles * period, period, flow_period)
        drifts = stokes_drift(cilia, beating.course, starts.reshape(-1, 3), window)
    columns = dict[str, Array]()
    for prefix, frame in _frames(beating).items():
        for name, values in sites.components(f"{prefix}flow", drifts[frame].reshape(starts.shape)).items():
            drift = name.replace("flow", "drift")
            columns[drift] = profile[name] + values.mean(axis=-1)
            columns[f"{drift}_error"] = np.hypot(profile[f"{name}_error"], sites.sampling_error(values))
    return columns


def profile_and_tracers(beating: Beating, cycles: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The mean flow and the tracers' drift against height, and the paths of a few tracers from each height."""
    cilia = beating.cilia
    sites, heights = cilia.surface.sites(), _HEIGHTS * cilia.length_um
    paths = follow_tracers(cilia, beating.course, sites.at(heights)[:, sites.drawn].reshape(-1, 3), cycles)
    profile, places = dict[str, Array](height_um=heights), dict[str, Array]()
    for prefix, frame in _frames(beating).items():
        flows = beating.profile(heights, frame=frame).drop(columns="height_um")
        profile |= {prefix + name: flows[name].to_numpy() for name in flows}
        places |= {f"{prefix}{axis}_um": paths.in_frame(frame)[..., n].ravel() for n, axis in enumerate("xyz")}

    tracer, record = integer_grid(range(paths.places.shape[1]), range(len(paths.times))).T
    start_heights = heights[tracer // len(sites.drawn)]
    rows = pd.DataFrame(places).assign(tracer=tracer, time=paths.times[record], start_height_um=start_heights)
    table = pd.DataFrame(profile | _drift_columns(beating, sites, profile))
    out_of_range = bool(beating.course.averages.recording["out_of_range"].any())
    return table.assign(out_of_range=out_of_range), rows.sort_values(["tracer", "time"])


def flow_above_columns(beating: Beating) -> dict[str, Array]:
    """The mean flow above each cilium of a plane. A body has none."""
    if beating.cilia.surface.plane is None:
        return {}
    return {"flow_x_um_per_s": beating.flow_above[:, 0], "flow_y_um_per_s": beating.flow_above[:, 1]}


def cilium_rows(placement: MappedPlacement, beating: Beating) -> pd.DataFrame:
    """Where each cilium stands and its phase at the start; in a flat tissue also the mean flow above it."""
    own = {"stroke_deg": placement.stroke_deg, "phase": shown_phases(beating.course.start.phases, placement)}
    return pd.DataFrame(placement.place_columns | flow_above_columns(beating) | own | kind_columns(placement))
