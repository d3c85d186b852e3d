"""Cilia that overlap, touch or pass through each other."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from metachron.analysis.fluid.averages import Averages
from metachron.analysis.fluid.means import Estimate, mean_of_samples
from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia
from metachron.carpet.state import State
from metachron.geometry.plane import Plane

_CROSSING_POINTS = 11  # along a cilium


def _near_pairs(plane: Plane | None, points: Array, reach_um: float) -> tuple[Array, Array, Array]:
    """The flat numbers of the points (N, each, 3) of different cilia that lie within reach, and the periodic shift
    that brings the second next to the first."""
    flat = points.reshape(-1, 3)
    wrapped = images = flat
    if plane is not None:
        own = plane.to_own_axes(flat)
        wrapped = plane.to_space(np.column_stack([plane.tissue.wrapped(own[:, :2]), own[:, 2]]))
        images = ((plane.tissue.shifts(reach_um) @ plane.axes[:, :2].T)[:, None] + wrapped).reshape(-1, 3)
    is_near = np.all((images > wrapped.min(axis=0) - reach_um) & (images < wrapped.max(axis=0) + reach_um), axis=1)
    first, second = np.flatnonzero(is_near)[KDTree(images[is_near]).query_pairs(reach_um, output_type="ndarray")].T
    source = second % len(flat)
    is_wanted = first // points.shape[1] < source // points.shape[1]  # so the first is no image, and no pair is twice
    is_wanted |= (second < len(flat)) & (first // points.shape[1] != source // points.shape[1])
    first, second, source = first[is_wanted], second[is_wanted], source[is_wanted]
    return first, source, images[second] - flat[source] - (images[first] - flat[first])


def overlapping(cilia: Cilia, state: State) -> Array:
    """Which cilia overlap another: their centrelines come within a diameter."""
    diameter = 2 * cilia.radius_um
    points = round(2 * cilia.length_um / diameter) + 1
    first, second, _ = _near_pairs(cilia.surface.plane, cilia.centrelines(state, points), diameter)
    return np.isin(np.arange(cilia.placement.count), np.append(first, second) // points)


def crossings(plane: Plane | None, before: Array, after: Array) -> int:
    """How often one centreline has passed through another, as both moved straight from `before` to `after`.

    Two segments cross when the volume that they span changes sign while their nearest points lie within both.
    """
    middles = (before[:, 1:] + before[:, :-1] + after[:, 1:] + after[:, :-1]) / 4
    reach = np.linalg.norm(np.diff(after, axis=1), axis=-1).max() + np.linalg.norm(after - before, axis=-1).max()
    first, second, shift = _near_pairs(plane, middles, reach)

    def sides(lines: Array) -> Array:
        """The two segments, and the step from the start of the first to that of the second."""
        starts, segments = lines[:, :-1].reshape(-1, 3), np.diff(lines, axis=1).reshape(-1, 3)
        return np.stack([segments[first], segments[second], starts[second] + shift - starts[first]], axis=1)

    early, late = sides(before), sides(after)
    early_volume, late_volume = np.linalg.det(early), np.linalg.det(late)
    flips = early_volume * late_volume < 0
    when = (early_volume[flips] / (early_volume - late_volume)[flips])[:, None, None]
    one, other, step = ((1 - when) * early[flips] + when * late[flips]).swapaxes(0, 1)
    normal = np.cross(one, other)
    area = np.sum(normal**2, axis=1)
    along = np.array([np.sum(np.cross(step, segment) * normal, axis=1) for segment in (other, one)])
    return int(np.sum(np.all((along >= 0) & (along < area), axis=0)))


def encounters(averages: Averages) -> dict[str, Estimate]:
    """The shares of time in which a cilium overlaps another and is in contact. With contact, also how often in a beat
    it passes through another. They are sampled at random steps of the measured time."""
    cilia, recording, rows = averages.cilia, averages.recording, []
    for pair, gap in zip(recording.glimpses, recording.glimpse_gaps, strict=True):
        before, now = map(State.from_coordinates, pair)
        row = {"overlap": overlapping(cilia, now).mean()}
        if cilia.contact is not None:
            touching = cilia.contact.on_points(cilia.beads(now))[0].any(axis=(1, 2))
            lines = (cilia.centrelines(state, _CROSSING_POINTS) for state in (before, now))
            crossed = 2 * crossings(cilia.surface.plane, *lines) / cilia.placement.count
            row |= {"contact": touching.mean(), "crossings": crossed * averages.window.beat / gap}
        rows.append(row)
    one_event = {"overlap": 2, "contact": 1, "crossings": 2 * cilia.steps}  # it takes two cilia to overlap
    return {
        name: mean_of_samples(column.to_numpy(), recording.glimpse_gaps, one_event[name] / cilia.placement.count)
        for name, column in pd.DataFrame(rows).items()
    }
