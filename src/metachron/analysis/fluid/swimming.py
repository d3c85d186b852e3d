"""The motion of a sphere: its speed and spin, its path, and the helix along which it goes.

Any rigid motion is a turn about an axis and a shift along it (Chasles' theorem). A body that repeats the same motion in
every beat therefore follows a helix around that axis.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

from metachron.analysis.fluid.courses import Course
from metachron.analysis.fluid.transport import Totals, piconewtons
from metachron.base.arrays import Array
from metachron.carpet.cilia import Cilia
from metachron.geometry.sphere import Sphere

_NOISE = 0.1  # of the tolerance, times the motion to and fro: a net motion below this is not told from none


def poses(moves: Array) -> tuple[Array, Rotation]:
    """The places and orientations at the start and after each of the short `moves` (count, 6).

    A move is a shift and a rotation vector, both in the body's own axes.
    """
    places, turns = [np.zeros(3)], [Rotation.identity()]
    for shift, turn in zip(moves[:, :3], moves[:, 3:], strict=True):
        places.append(places[-1] + turns[-1].apply(shift + np.cross(turn, shift) / 2))
        turns.append(turns[-1] * Rotation.from_rotvec(turn))
    return np.array(places), Rotation.concatenate(turns)


def _even_move(moves: Array) -> Array:
    """The one move at constant velocities that ends in the same pose: the logarithm of the rigid motion."""
    places, turns = poses(moves)
    shift, turn = places[-1], turns[-1].as_rotvec()
    angle = max(float(np.linalg.norm(turn)), 1e-3)
    second_order = (1 - angle / 2 / np.tan(angle / 2)) / angle**2
    return np.append(shift - np.cross(turn, shift) / 2 + second_order * np.cross(turn, np.cross(turn, shift)), turn)


def helix(move: Array, least_shift: float, least_turn: float) -> dict[str, Any]:
    """Of a body that repeats an even `move`. A shift or a turn below the least that is given counts as none."""
    shift, turn = move[:3], move[3:]
    angle = float(np.linalg.norm(turn))
    if angle <= least_turn:
        return {"advance": float(np.linalg.norm(shift)), "radius": 0.0, "pitch": np.inf, "handedness": "none"}
    along = float(shift @ turn) / angle
    return {
        "advance": abs(along),
        "radius": float(np.linalg.norm(np.cross(shift, turn))) / angle**2,
        "pitch": 2 * np.pi * abs(along) / angle,
        "handedness": "none" if abs(along) <= least_shift else "right" if along > 0 else "left",
    }


def summary(cilia: Cilia, course: Course, totals: Totals, power_pw: float) -> dict[str, Any]:
    sphere, hertz = cilia.placement, cilia.mechanics.frequency_hz
    assert isinstance(sphere, Sphere)
    velocities = 2 * np.pi * hertz * totals.body_velocities
    found: dict[str, Any] = {
        "speed_um_per_s": float(velocities[:, 2].mean()),
        "spin_rad_per_s": float(velocities[:, 5].mean()),
    }
    if not sphere.free:
        load = piconewtons(cilia) * totals.body_loads.mean(axis=0)
        return found | {"thrust_pn": float(load[2]), "torque_pn_um": float(load[5])}

    period_s = course.period / hertz
    moves = (velocities * period_s / course.samples).reshape(course.cycles, course.samples, 6)
    shifts, turns = (np.linalg.norm(part, axis=-1).sum(axis=1).mean() for part in (moves[..., :3], moves[..., 3:]))
    noise = _NOISE * cilia.tolerance
    mean_move = np.mean([_even_move(cycle) for cycle in moves], axis=0)
    screw = helix(mean_move, noise * shifts, noise * (turns + shifts / sphere.radius_um))
    progress = screw["advance"] / period_s
    towing_pw = 6 * np.pi * cilia.mechanics.viscosity_mpa_s * sphere.radius_um * progress**2 * 1e-9
    return found | {
        "least_speed_um_per_s": float(velocities[:, 2].min()),
        "most_speed_um_per_s": float(velocities[:, 2].max()),
        "progress_um_per_s": progress,
        "swimming_efficiency": towing_pw / power_pw,
        "helix_radius_um": screw["radius"],
        "helix_pitch_um": screw["pitch"],
        "handedness": screw["handedness"],
    }


def path(cilia: Cilia, course: Course, cycles: int) -> pd.DataFrame:
    """By the trapezoidal rule. The orientation is the rotation vector that takes the first one to it."""
    step, hertz = course.period / course.samples, cilia.mechanics.frequency_hz
    velocities = np.array([now.body_velocity for now in course.onward(cycles)])
    places, turns = poses(2 * np.pi * step * (velocities[1:] + velocities[:-1]) / 2)
    times_s = np.arange(len(places)) * step / hertz
    if cilia.flow is not None and isinstance(cilia.placement, Sphere) and cilia.placement.free:
        places = places + cilia.flow.displacement_um(course.start_time / hertz + times_s)
        places -= places[0]
    columns = ["time_s", "x_um", "y_um", "z_um", "turn_x_rad", "turn_y_rad", "turn_z_rad"]
    return pd.DataFrame(np.column_stack([times_s, places, turns.as_rotvec()]), columns=columns)
