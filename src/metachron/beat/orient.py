"""From image coordinates to ours: base first and at the origin, the wall horizontal, the cilium above it."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from metachron.base.arrays import Array, unit
from metachron.beat.polyline import resample
from metachron.beat.traces import Traces
from metachron.errors import InputError


def from_base(path: Path, lines: list[Array], order: str) -> list[Array]:
    """Each line running from its base, which is moved to the origin.

    With `order` auto, the base is the end that stays in place while the other swings.
    """
    if order == "auto":
        ends = np.array([line[[0, -1]] for line in lines])
        distances = np.linalg.norm(ends - ends[0][:, None, None], axis=-1)  # (candidate, frame, end)
        base = np.argmin(distances.min(axis=2).sum(axis=1))
        flipped = distances[base].argmin(axis=1) == 1
        lines = [line[::-1] if flip else line for line, flip in zip(lines, flipped, strict=True)]
        wander = np.linalg.norm(np.std([line[[0, -1]] for line in lines], axis=0), axis=1)
        if not wander[0] < 0.5 * wander[1]:
            raise InputError(
                f"{path}: both ends of the cilium move about as much, so the base cannot be told from the tip. "
                "Set beat.order to base_first or tip_first."
            )
    elif order == "tip_first":
        lines = [line[::-1] for line in lines]
    return [line - line[0] for line in lines]


def _level_wall(side: list[Array]) -> float:
    """The wall's angle at which the cilium's extreme swings clear it equally on both sides."""
    directions = unit(np.concatenate([resample(line, 21)[3:] for line in side])) @ [1, 1j]
    mean = np.angle(directions.mean())
    swing = np.angle(directions * np.exp(-1j * mean))
    return float(np.degrees(mean + (swing.min() + swing.max()) / 2) - 90)


def orient(traces: Traces, order: str, y_axis: str, wall_angle_deg: float | str) -> tuple[Traces, float]:
    """Traces whose side view holds (y, z) and whose top view holds (y, −x), and the wall angle that was used."""
    flip = [1, -1 if y_axis == "down" or (y_axis == "auto" and traces.y_down) else 1]
    side = [line * flip for line in from_base(traces.path, traces.side, order)]
    top = traces.top and [line * flip for line in from_base(traces.path, traces.top, order)]
    degrees = _level_wall(side) if wall_angle_deg == "auto" else float(wall_angle_deg)
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    side = [line @ [[cos, -sin], [sin, cos]] for line in side]
    if np.mean([line[:, 1].mean() for line in side]) <= 0:
        raise InputError(
            f"{traces.path}: the cilium lies below the wall. If the image's y axis points down, set beat.y_axis: down. "
            "If the wall is tilted or overhead, set beat.wall_angle_deg to its angle, or to auto."
        )
    if top and cos < 0:
        top = [-line for line in top]  # the side view was turned over, so the shared axis turned with it
    return replace(traces, side=side, top=top, y_down=False), degrees
