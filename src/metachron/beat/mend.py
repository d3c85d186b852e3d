"""Faults in the order of a frame's points: a wrong order is mended, and two cilia joined into one are refused."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree, shortest_path
from scipy.spatial import distance_matrix

from metachron.base.arrays import Array, unit
from metachron.beat.polyline import arclength
from metachron.beat.report import named_frames, say
from metachron.beat.traces import Traces
from metachron.errors import InputError

_MAX_POINTS = 1000  # a denser line was drawn by a program, in order


def _turn_cosines(line: Array) -> Array:
    directions = unit(np.diff(line, axis=0))
    return np.sum(directions[1:] * directions[:-1], axis=1)


def _jump(line: Array) -> float | None:
    """Where, as a fraction of the points, the line leaps to another one and turns sharply to do so."""
    steps = np.diff(arclength(line))
    longest = int(np.argmax(steps > 0.8 * steps.max()))
    if (
        not 2 <= longest < len(steps) - 2
        or steps[longest] < 2.5 * np.median(steps)
        or steps[longest] < 0.05 * steps.sum()
    ):
        return None
    return (longest + 1) / len(line) if _turn_cosines(line)[longest - 1 : longest + 1].min() < 0.3 else None


def _refuse_joined(traces: Traces) -> None:
    """Points out of order jump too, but not at the same place in every frame."""
    places = np.array([place for line in traces.side if (place := _jump(line)) is not None])
    if len(places) and np.sum(np.abs(places - np.median(places)) < 0.04) > 0.6 * len(traces.side):
        raise InputError(
            f"{traces.path}: each frame's points jump from one curve to another, so the file seems to hold several "
            "cilia. Add a column named cilium and choose one with beat.cilium, or keep one in the file."
        )


def _in_order(line: Array, saving: float) -> Array | None:
    """The points along their minimum spanning tree, if that shortens the line by the fraction `saving`."""
    if len(line) > _MAX_POINTS or _turn_cosines(line).min() > 0:
        return None
    apart = distance_matrix(line, line)
    tree = minimum_spanning_tree(apart / apart.max() + 1)  # a distance of zero would count as no link
    tree.data = np.maximum(tree.data - 1, 1e-12)
    end = shortest_path(tree, directed=False, indices=0).argmax()
    ordered = line[np.argsort(shortest_path(tree, directed=False, indices=end), kind="stable")]
    return ordered if arclength(ordered)[-1] < (1 - saving) * arclength(line)[-1] else None


def put_in_order(traces: Traces) -> Traces:
    """Reorder the side view's points. Seen from above a cilium may double back, so that view is left alone."""
    _refuse_joined(traces)
    saving = 0.15 if traces.top else 0.03  # a cilium that leaves the plane can also fold in the side view
    ordered = [_in_order(line, saving) for line in traces.side]
    mended = np.array([line is not None for line in ordered])
    if not mended.any():
        return traces
    start, side = np.median([line[0] for line in traces.side], axis=0), list(traces.side)
    for index, line in enumerate(ordered):
        if line is not None:
            side[index] = line if np.linalg.norm(line[0] - start) <= np.linalg.norm(line[-1] - start) else line[::-1]
    say(
        traces.path,
        f"points were out of order along the cilium, and were put in order, in {named_frames(traces.frames[mended])}.",
    )
    return replace(traces, side=side)
