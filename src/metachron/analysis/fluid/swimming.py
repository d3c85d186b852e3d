"""The motion of a body: its speed and spin, its path, and the helix along which it goes.

Any rigid motion is a turn about an axis and a shift along it (Chasles' theorem). A body that repeats the same motion in
every beat therefore follows a helix around that axis.
"""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.transform import Rotation

from metachron.analysis.fluid.averages import Averages
from metachron.analysis.fluid.courses import Imposed, SnapshotSource
from metachron.analysis.fluid.means import Estimate, Means, Values
from metachron.analysis.fluid.rigid_motion import poses
from metachron.analysis.fluid.transport import piconewtons
from metachron.base.arrays import Array, rms
from metachron.carpet.carpet import Carpet
from metachron.carpet.filaments.cilia import Cilia
from metachron.errors import InputError
from metachron.geometry.layout import Placement
from metachron.measures.waves import geometry_of
from metachron.stokes.rigid_body import RigidBody

_PATH_ROWS = 32  # for each beat
_TINY = 1e-30  # keeps the helix of a body that does not turn finite


def to_axis(twist: Array) -> Array:
    """The vector from the body's centre to the axis of its helix."""
    return np.cross(twist[3:], twist[:3]) / (twist[3:] @ twist[3:] + _TINY)


def advance(twist: Array) -> float:
    """The speed along that axis. It is positive for a right-handed helix."""
    return float(twist[:3] @ twist[3:] / (np.linalg.norm(twist[3:]) + _TINY))


def pitch(twist: Array) -> float:
    return 2 * np.pi * abs(advance(twist)) / float(np.linalg.norm(twist[3:]) + _TINY)


def twist_changes(carpet: Carpet, phases: Array) -> list[Array]:
    """How a swimmer's twist under imposed beating from these `phases` changes with each other placement of its cilia.

    That much of its turning is due to where we happened to put them.
    """
    cilia, rigid = carpet.coupling.cilia, replace(carpet.mechanics, stiffness_pn_um2=None, contact_um=None)

    def twist(placement: Placement, phases: Array) -> Array:
        other = replace(carpet, lattice=placement, mechanics=rigid, flow=None, drive=None, forces=())
        return Imposed.roughly(other.coupling.cilia, phases).averages.means.values["twist"]

    is_ours = cilia.surface.swims and carpet.surface is None
    others = list(geometry_of(cilia.placement).other_placements(phases)) if is_ours else []
    changes = []
    with warnings.catch_warnings(action="ignore"):  # which would be about cilia that the user has not placed
        own = twist(cilia.placement, phases) if others else 0
        for other in others:
            with suppress(InputError):  # if one of them would stand too deep in a hollow
                changes.append(twist(*other) - own)
    return changes


class _Twist:
    """The mean twist, and the `changes` that other placements of the cilia make to it."""

    def __init__(self, means: Means, changes: Sequence[Array]) -> None:
        self._means, self.own = means, means.values["twist"]
        self.others = [self.own + change for change in changes]

    def numerically(self, function: Callable[[Array], Any]) -> Estimate:
        return self._means.estimate(lambda means: function(means["twist"]))

    def with_placement(self, found: Estimate, function: Callable[[Array], Any]) -> Estimate:
        """Two placements differ by √2 times the error of one."""
        changes = [function(other) - function(self.own) for other in self.others] or [0]
        return Estimate(found.value, float(np.hypot(found.error, rms(changes) / 2**0.5)))

    def survives(self, function: Callable[[Array], Any]) -> bool:
        """Whether a number or a vector exceeds its error, and changes by under half its size with the placement.

        A vector that is only due to a random placement passes that about once in two hundred times.
        """
        own = function(self.own)
        stays = all(np.linalg.norm(function(other) - own) < np.linalg.norm(own) / 2 for other in self.others)
        return stays and self.numerically(lambda twist: np.linalg.norm(function(twist))).is_resolved


def _helix(twist: _Twist) -> tuple[dict[str, Estimate], str]:
    """The progress in µm·ω0 and the shape of the path, and its handedness. Without a resolved curve it is straight."""

    def radius(one: Array) -> float:
        return float(np.linalg.norm(to_axis(one)))

    def estimate(function: Callable[[Array], Any]) -> Estimate:
        return twist.with_placement(twist.numerically(function), function)

    turns = twist.numerically(lambda one: np.linalg.norm(one[3:])).is_resolved
    if not (turns and twist.survives(to_axis)):
        speed = twist.numerically(lambda one: np.linalg.norm(one[:3]))
        doubt = float(np.hypot(*estimate(radius))) if turns else 0 * speed.error  # the radius that may be hidden
        shape = {"helix_radius_um": Estimate(0.0, doubt), "helix_pitch_um": Estimate(np.inf, 0 * speed.error)}
        return {"progress": speed} | shape, "none"
    found = {
        "progress": estimate(lambda one: abs(advance(one))),
        "helix_radius_um": estimate(radius),
        "helix_pitch_um": estimate(pitch),
    }
    return found, "none" if not twist.survives(advance) else "right" if advance(twist.own) > 0 else "left"


def swimming(
    cilia: Cilia, body: RigidBody, means: Means, power_pw: Estimate, changes: Sequence[Array]
) -> tuple[dict[str, Estimate], str]:
    """Of a free body, with its handedness. `changes` are those of its twist with other placements of its cilia."""
    omega0_per_s, twist = 1e3 * cilia.mechanics.omega0, _Twist(means, changes)

    def component(name: str, index: int) -> Estimate:
        return means.estimate(lambda values: omega0_per_s * values[name][index])

    helix, handedness = _helix(twist)
    progress = Estimate(*(omega0_per_s * part for part in helix.pop("progress")))
    drag = 1e-9 * cilia.mechanics.viscosity_mpa_s * body.resistance[2, 2]  # in pW over (µm/s)²
    efficiency = drag * progress.value**2 / power_pw.value
    from_progress = drag * (2 * progress.value + progress.error) * progress.error / power_pw.value
    found = {
        "speed_um_per_s": component("velocity", 2),
        "spin_rad_per_s": twist.with_placement(component("velocity", 5), lambda one: omega0_per_s * one[5]),
        "net_speed_um_per_s": component("twist", 2),
        "net_spin_rad_per_s": twist.with_placement(component("twist", 5), lambda one: omega0_per_s * one[5]),
        "least_speed_um_per_s": component("extreme_speeds", 0),
        "most_speed_um_per_s": component("extreme_speeds", 1),
        "progress_um_per_s": progress,
        "swimming_efficiency": Estimate(efficiency, from_progress + efficiency * power_pw.error / power_pw.value),
    }
    return found | helix, handedness


def holding(cilia: Cilia, means: Means) -> dict[str, Estimate]:
    """Of a held body: the load with which its cilia push it."""

    def load(values: Values, name: str = "body_load") -> Array:
        return piconewtons(cilia) * values[name]

    found = {
        "speed_um_per_s": Estimate(0.0, 0.0),
        "spin_rad_per_s": Estimate(0.0, 0.0),
        "thrust_pn": means.estimate(lambda values: load(values)[2]),
        "torque_pn_um": means.estimate(lambda values: load(values)[5]),
    }
    found["side_force_pn"], found["side_force_deg"] = means.size_and_direction(load)
    if "drag_body_load" in means.values:
        found["pumped_thrust_pn"] = means.estimate(lambda values: load(values)[2] - load(values, "drag_body_load")[2])
        found["drag_thrust_pn"] = means.estimate(lambda values: load(values, "drag_body_load")[2])
    return found


def _path(cilia: Cilia, velocities: Array, step: float, start_time: float) -> pd.DataFrame:
    """From the body's mean `velocities` (steps, 6) in each of a series of steps, in T0.

    The orientation is the rotation vector that takes the first one to it.
    """
    hertz, found = cilia.mechanics.frequency_hz, poses(2 * np.pi * step * velocities)
    places, times_s = found[:, :3, 3], np.arange(len(found)) * step / hertz
    if cilia.flow is not None and cilia.surface.swims:
        places = places + cilia.flow.displacement_um(start_time / hertz + times_s)
        places -= places[0]
    columns = ["time_s", "x_um", "y_um", "z_um", "turn_x_rad", "turn_y_rad", "turn_z_rad"]
    turns = Rotation.from_matrix(found[:, :3, :3]).as_rotvec()
    return pd.DataFrame(np.column_stack([times_s, places, turns]), columns=columns)


def path_onward(course: SnapshotSource, cycles: int) -> pd.DataFrame:
    """Over so many cycles from the start, by the trapezoidal rule; or by the midpoint rule if one beat repeats."""
    step = course.period / course.samples
    if isinstance(course, Imposed) and course.repeats:
        in_a_beat = course.cilia.surface.body_velocity(course.averages.recording["body_load"])
        return _path(course.cilia, np.tile(in_a_beat, (cycles, 1)), step, 0.0)
    velocities = np.array([now.body_velocity for now in course.time_series(cycles)])
    return _path(course.cilia, (velocities[1:] + velocities[:-1]) / 2, step, float(course.start.time))


def measured_path(averages: Averages) -> pd.DataFrame:
    """Over the window of the means."""
    cilia, window = averages.cilia, averages.window
    velocities = cilia.surface.body_velocity(averages.cells["body_load"])
    rows = _path(cilia, velocities, window.step, window.start)
    return rows[:: max(1, window.cells_in_a_beat // _PATH_ROWS)]
