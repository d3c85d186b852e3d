"""The flow along a surface against the height above it, averaged across the cilia."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from metachron.analysis.fluid.means import standard_error
from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia, Snapshot
from metachron.geometry.plane import Plane, Sites

if TYPE_CHECKING:
    from metachron.analysis.fluid.beating import Beating

_FLOW_ERROR = 0.3  # the numerical error of a mean flow, as a share of it and in units of the model's tolerance


def _over_whole_planes(cilia: Cilia, plane: Plane, heights_um: Array) -> Callable[[Snapshot], Array]:
    """Gives (heights, 3), without an outside flow.

    A sheet of forces f on the area A at the height h shears the fluid below it and carries that above it, so the flow
    at the height z is f min(z, h)/μA. The beads' radius rounds the kink at z = h.
    """
    diameter = 2 * cilia.chains.radius_um

    def flow(now: Snapshot) -> Array:
        z, h = heights_um[:, None], plane.heights(now.points).clip(0)
        rounding = (diameter - np.abs(z - h)).clip(0) ** 3 / (6 * diameter**2)
        return (np.minimum(z, h) - rounding).clip(0) @ now.forces / plane.tissue.area_um2

    return flow


def _mean_flows(beating: "Beating", sites: Sites, heights_um: Array, frame: str) -> Array:
    """(1 + blocks, heights, sites, 3). In a periodic box, each site is given the mean over its whole plane."""
    cilia, plane = beating.cilia, beating.cilia.surface.plane
    points = cilia.surface.checked_points("profile", sites.at(heights_um).reshape(-1, 3))
    if plane is None or not plane.tissue.area_um2:
        return beating.mean_flows(points, frame).reshape(-1, len(heights_um), len(sites.points), 3)
    of_cilia, is_steady = _over_whole_planes(cilia, plane, heights_um), cilia.flow and not cilia.flow.frequency_hz
    outside = cilia.outside_flow(sites.at(heights_um)[:, 0], 0.0) if is_steady else None
    flows = beating.mean_of(lambda now: of_cilia(now) + (0 if outside is None else outside))
    return np.repeat(flows[:, :, None], len(sites.points), axis=2)


def mean_profile(beating: "Beating", heights_um: Array, frame: str) -> pd.DataFrame:
    """Each error joins those of the time, of the sites and of the solver."""
    sites = beating.cilia.surface.sites()
    flows = _mean_flows(beating, sites, heights_um, frame)
    numerical = _FLOW_ERROR * beating.cilia.tolerance * np.linalg.norm(flows[0], axis=-1).mean(axis=-1)
    scale, means, errors = beating.course.averages.window.error_over_scatter, {}, {}
    for name, values in sites.components("flow", flows).items():
        rows = values.mean(axis=-1)
        means[name] = rows[0]
        errors[f"{name}_error"] = np.linalg.norm(
            [standard_error(rows[1:], scale), sites.sampling_error(values[0]), numerical], axis=0
        )
    return pd.DataFrame({"height_um": heights_um} | means | errors)
