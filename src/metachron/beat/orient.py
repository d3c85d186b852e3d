"""From image coordinates to ours: base first and at the origin, the wall horizontal, the cilium above it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.ndimage import median_filter

from metachron.base.arrays import Array, unit
from metachron.beat.options import AS_TRACED
from metachron.beat.polyline import arclength, resample
from metachron.beat.report import named_frames, say
from metachron.beat.traces import Traces
from metachron.errors import InputError


def _flipped(path: Path, lines: list[Array], order: str) -> Array:
    """Which lines run from the tip. With `order` auto, the base is the end that stays in place."""
    if order != "auto":
        return np.full(len(lines), order == "tip_first")
    ends = np.array([line[[0, -1]] for line in lines])
    candidates = ends[:: 1 + len(ends) // 20].reshape(-1, 2)
    distances = np.linalg.norm(ends - candidates[:, None, None], axis=-1)  # (candidate, frame, end)
    flipped = distances[np.argmin(distances.min(axis=2).sum(axis=1))].argmin(axis=1) == 1
    if flipped.mean() < 0.2 or flipped.mean() > 0.8:  # the odd frame with a wild end follows the others if it can
        usual = np.full(len(lines), flipped.mean() > 0.5)
        base = np.median(ends[np.arange(len(ends)), flipped.astype(int)], axis=0)
        nearer, further = np.sort(np.linalg.norm(ends - base, axis=-1)).T
        flipped = np.where(nearer < 0.5 * further, flipped, usual)
    ends = np.where(flipped[:, None, None], ends[:, ::-1], ends)
    wander = np.quantile(np.linalg.norm(ends - np.median(ends, axis=0), axis=-1), 0.7, axis=0)
    if not wander[0] < 0.5 * wander[1]:
        raise InputError(
            f"{path}: both ends of the cilium move about as much, so the base cannot be told from the tip. "
            "Set beat.order to base_first or tip_first."
        )
    return flipped


def _from_base(traces: Traces, view: str, order: str) -> tuple[list[Array], Array]:
    """Each line running from its base, which is moved to the origin, and the frames whose base is unknown.

    A frame that starts far from a base that is steady in the others has lost its first points, and gets that base.
    """
    lines = getattr(traces, view)
    flipped = _flipped(traces.path, lines, order)
    lines = [line[::-1] if flip else line for line, flip in zip(lines, flipped, strict=True)]
    marks = [traces.lost_ends.get((frame, view), (False, False)) for frame in traces.frames]
    lost = np.array([ends[int(flip)] for ends, flip in zip(marks, flipped, strict=True)])
    starts, size = np.array([line[0] for line in lines]), np.median([arclength(line)[-1] for line in lines])
    if lost.all():
        raise InputError(f"{traces.path}: the base is missing in every frame. Track it, or lower beat.min_likelihood.")
    steady = median_filter(starts[~lost], size=(15, 1), mode="mirror")
    bases = np.column_stack([np.interp(traces.frames, traces.frames[~lost], part) for part in steady.T])
    away = np.linalg.norm(starts - bases, axis=1) / size
    jitter = np.median(away[~lost])
    if jitter > 0.02:
        return [line - line[0] for line in lines], lost
    # A whole frame that has shifted keeps its length; one that has lost its base is shorter by the gap.
    shorter = np.array([arclength(line)[-1] / size for line in lines]) < 1 - away / 2
    mended = (lost | (shorter & (away > max(0.04, 4 * jitter)))) & (away > 1e-6)
    if (mended & ~lost).any():
        say(
            traces.path,
            f"the base is missing, and was taken from the others, in {named_frames(traces.frames[mended])}.",
        )
    lines = [np.vstack([base, line]) if mend else line for line, base, mend in zip(lines, bases, mended, strict=True)]
    return [line - line[0] for line in lines], mended & (away > 0.3)


def _level_wall(side: list[Array]) -> float:
    """The wall's angle at which the cilium's extreme swings clear it equally on both sides."""
    directions = unit(np.concatenate([resample(line, 21)[3:] for line in side[:: 1 + len(side) // 500]])) @ [1, 1j]
    mean = np.angle(directions.mean())
    swing = np.angle(directions * np.exp(-1j * mean))
    return float(np.degrees(mean + (swing.min() + swing.max()) / 2) - 90)


def _levelled(side: list[Array], wall_angle_deg: float | str) -> tuple[list[Array], float]:
    degrees = _level_wall(side) if wall_angle_deg == "auto" else float(wall_angle_deg)
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return [line @ [[cos, -sin], [sin, cos]] for line in side], degrees


def _mean_height(side: list[Array]) -> float:
    """The sine of the angle between the wall and the cilium's mean position."""
    return float(unit(np.median([line.mean(axis=0) for line in side], axis=0))[1])


def orient(
    traces: Traces, order: str, y_axis: str, wall_angle_deg: float | str, upright: bool = True
) -> tuple[Traces, float]:
    """Traces whose side view holds (y, z) and whose top view holds (y, −x), and the wall angle that was used.

    An image whose y points down looks like one of a wall overhead, but is its mirror image. That makes no difference
    to a planar beat. With two views it sets the handedness, so it is never guessed. Unless the cilium is to stand
    `upright`, nothing is guessed at all.
    """
    y_axis = "up" if traces.is_upright else y_axis
    side, no_base = _from_base(traces, "side", order)
    top, no_top_base = _from_base(traces, "top", order) if traces.top else (None, no_base)
    traces = replace(traces, side=side, top=top).without(no_base | no_top_base, "no base")
    flip = [1, -1 if y_axis == "down" or (y_axis == "auto" and traces.y_down) else 1]
    if not upright and wall_angle_deg == "auto":
        raise InputError(
            "beat.wall_angle_deg: auto would stand the cilium upright. With beat.upright: false, give a number."
        )
    wall_angle_deg = wall_angle_deg if upright else float(wall_angle_deg) + 90 * traces.quarters
    side, degrees = _levelled([line * flip for line in traces.side], wall_angle_deg)
    overhead = np.cos(np.radians(degrees)) < 0
    if upright and y_axis == "auto" and not traces.y_down:
        if traces.top and (_mean_height(side) <= 0 or (wall_angle_deg == "auto" and overhead)):
            raise InputError(
                f"{traces.path}: the cilium hangs down from its base. If the image's y axis points down, as for "
                "pixels, set beat.y_axis: down. The other choice gives the mirror image: set beat.y_axis: up only if "
                "you know that y grows upwards."
            )
        if _mean_height(side) < -0.3:
            say(traces.path, "the cilium hangs down, so y was taken to point down. beat.y_axis: down says so.")
            flip = [1, -1]
            side, degrees = _levelled([line * [1, -1] for line in traces.side], wall_angle_deg)
    if upright and _mean_height(side) <= 0.2:
        raise InputError(
            f"{traces.path}: the cilium lies below or along the wall. Check that beat.y_axis is the way in which the "
            "image's y grows. If it is, and the wall is tilted or overhead, set beat.wall_angle_deg to its angle, or "
            f"to auto. {AS_TRACED}"
        )
    # Where the side view was turned over, the shared axis turned with it.
    top = traces.top and [line * flip * (-1 if overhead else 1) for line in traces.top]
    account = traces.account
    if account is not None and not traces.is_upright:
        account = replace(account, taken=[*account.taken, f"y {'down' if flip[1] < 0 else 'up'}"])
    if account is not None and wall_angle_deg == "auto":
        turned = f"turned by {(180 - degrees) % 360 - 180:z.0f}° so that the cilium stands upright"
        account = replace(account, taken=[*account.taken, turned])
    if account is not None and not upright:
        back = ", and so turned back" * bool(traces.quarters)
        account = replace(
            account, taken=[*account.taken, f"kept as traced{back}, with +x along the stroke and y outwards"]
        )
    return replace(traces, side=side, top=top, y_down=False, account=account), degrees
