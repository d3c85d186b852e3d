"""The flow on two planes through the cilia, its profile against height, and tracers: what the target `fields`
stores.
"""

import numpy as np
import pandas as pd

from metachron.analysis.fluid.beating import Beating
from metachron.analysis.fluid.sampling import box_around, sites_of
from metachron.base.arrays import Array, integer_grid
from metachron.geometry.sphere import Sphere

_TOP_HEIGHT = 0.7  # in cilium lengths, of the plane that is seen from above
_HEIGHTS = np.array([0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1, 1.2, 1.5, 2, 2.5])  # of the profile, in cilium lengths
_DRAWN_POINTS = 12


def planes(beating: Beating, resolution: int) -> dict[str, Array]:
    """The mean flow and that at the start, each (rows, columns, 3), on a plane seen from the `top` and one from the
    `side`. Their `points` have the same shape. The flow is relative to the surface, and NaN inside it."""
    cilia, placement = beating.cilia, beating.cilia.placement
    lowest, highest = box_around(placement, cilia.beat.length_um)
    x, y, z = np.linspace(lowest, highest, resolution).T
    middle, top_um = (lowest + highest) / 2, _TOP_HEIGHT * cilia.beat.length_um
    stroke = placement.frames[:, :, 1].mean(axis=0)
    if isinstance(placement, Sphere):
        top_um, stroke = float(np.median(placement.bases[:, 2])), np.array([0, 1])
    side = integer_grid(x, [middle[1]], z) if abs(stroke[0]) > abs(stroke[1]) else integer_grid([middle[0]], y, z)

    found = {}
    for view, points in {"top": integer_grid(x, y, [top_um]), "side": side}.items():
        is_fluid = cilia.surface.distance_and_normal(points)[0] >= 0
        found[f"{view}_points"] = points.reshape(resolution, resolution, 3)
        for name, time in {"mean": None, "instant": 0.0}.items():
            flow = np.full_like(points, np.nan)
            flow[is_fluid] = beating.flow(points[is_fluid], time, relative_to_body=True)
            found[f"{view}_{name}"] = flow.reshape(resolution, resolution, 3)
    start = next(beating.course.at(np.zeros(1))).state
    return found | {"centrelines": cilia.centrelines(start, _DRAWN_POINTS)}


def profile_and_tracers(beating: Beating, cycles: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The mean flow and the tracers' drift against height, and the paths of a few tracers from each height.

    The drift is that of tracers from all sites during their first cycle, before they have wandered to other heights.
    """
    cilia = beating.cilia
    sites, heights = sites_of(cilia.placement), _HEIGHTS * cilia.beat.length_um
    starts = sites.at(heights)
    times, places = beating.tracers(starts.reshape(-1, 3), 1)
    drift = (places[-1] - places[0]).reshape(starts.shape) * cilia.mechanics.frequency_hz / times[-1]
    profile = beating.profile(heights).assign(**sites.mean_components("drift", drift))

    times, places = beating.tracers(starts[:, sites.drawn].reshape(-1, 3), cycles)
    tracer, record = integer_grid(range(places.shape[1]), range(len(times))).T
    paths = pd.DataFrame(places.reshape(-1, 3), columns=["x_um", "y_um", "z_um"])
    paths = paths.assign(tracer=tracer, time=times[record], start_height_um=heights[tracer // len(sites.drawn)])
    return profile, paths.sort_values(["tracer", "time"])


def cilium_rows(beating: Beating) -> pd.DataFrame:
    """Where each cilium stands and its phase at the start; in a flat tissue also the mean flow above it."""
    placement, phases = beating.cilia.placement, next(beating.course.at(np.zeros(1))).state.phases
    if isinstance(placement, Sphere):
        rows = placement.place_columns
    else:
        (x, y), flow = placement.positions.T, beating.flow_above
        rows = {"x_um": x, "y_um": y, "flow_x_um_per_s": flow[:, 0], "flow_y_um_per_s": flow[:, 1]}
    return pd.DataFrame(rows | {"stroke_deg": placement.stroke_deg, "phase": phases % (2 * np.pi)})
