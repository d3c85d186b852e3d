"""What reaches a mouth, which is a disc that moves with the surface.

The mean flow through it counts fluid again each time that an eddy brings it back, and misses fluid that only swings
through it. So the rate at which fluid reaches the disc for the first time is found too. The fluid is incompressible,
so that is also the rate at which fluid leaves the disc for the last time. Tracers therefore start on the disc, each
stands for the flux where and when it starts, and those that never return are added up.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from metachron.analysis.fluid.courses import Imposed
from metachron.analysis.fluid.means import standard_error
from metachron.analysis.fluid.recording import flow_period_of
from metachron.analysis.fluid.tracers import Advection, Step, integral_up_to
from metachron.analysis.fluid.words import LEFT_THE_RANGE, Numbers
from metachron.base.arrays import Array, unit
from metachron.base.display import summary_as_html
from metachron.base.seeds import generator
from metachron.base.values import one_each
from metachron.errors import InputError
from metachron.stokes.surface import FAR_UM, Surface

if TYPE_CHECKING:
    from metachron.analysis.fluid.beating import Beating

_GOLDEN = (5**0.5 - 1) / 2
_DISC_POINTS, _GROUPS, _PARTS = 600, 8, 4  # crossings are looked for in so many parts of a step
_FLAT_ON = 0.1  # in its radii: a disc that lies along the surface and nearer than this has no flow through it
_UNSETTLED = 0.05  # the share by which the tracers' rate may still fall in the second half of their time
_SLOWEST = 100  # beats in the period of a flow


@dataclass(frozen=True, eq=False)
class Mouth:
    """Its `normal` points out of the mouth, so fluid enters against it."""

    centre_um: Array
    radius_um: float
    normal: Array

    def in_plane(self, count: int, shifts: ArrayLike = (0.5, 0.0)) -> Array:
        """(count, 2): a Fibonacci lattice on the disc, with `shifts` from 0 to 1 along its radius and around it."""
        numbers, (outwards, around) = np.arange(count), np.asarray(shifts)
        radii, angles = self.radius_um * np.sqrt((numbers + outwards) / count), 2 * np.pi * (_GOLDEN * numbers + around)
        return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

    @property
    def axes(self) -> Array:
        """(2, 3): to the right and upwards, for one who looks into the mouth. Upwards is as near to +z as can be."""
        wanted = [0, 1, 0] if abs(self.normal[2]) > 0.99 else [0, 0, 1]
        right = unit(np.cross(wanted, self.normal))
        return np.array([right, np.cross(self.normal, right)])

    def in_space(self, in_plane: Array) -> Array:
        return self.centre_um + in_plane @ self.axes

    @property
    def area_um2(self) -> float:
        return np.pi * self.radius_um**2


def _in_fluid(surface: Surface, points_um: Array) -> Array:
    return surface.distance_and_normal(points_um)[0] > 0


def mouth_on(surface: Surface, centre_um: ArrayLike, radius_um: float, normal: ArrayLike | None) -> Mouth:
    """Without a `normal`, it faces as the nearest part of the surface does."""
    centre = one_each("mouth.centre", centre_um, 3)
    (height,), (outward,) = surface.distance_and_normal(centre[None])
    facing = outward if normal is None else one_each("mouth.normal", normal, 3)
    if not facing.any():
        raise InputError("mouth.normal: give the direction in which the disc faces, such as [0, 0, 1].")
    mouth = Mouth(centre, radius_um, unit(facing))
    lies_flat = height < _FLAT_ON * radius_um and abs(mouth.normal @ outward) > 0.9
    if lies_flat or not _in_fluid(surface, mouth.in_space(mouth.in_plane(_DISC_POINTS))).any():
        raise InputError(
            f"mouth.centre: it lies {abs(height):.2g} µm {'above' if height >= 0 else 'inside'} {surface.name}, "
            "which has no opening, so no fluid would cross the disc. Put it in front of the mouth, where food is "
            "caught, or stand it across the surface with mouth.normal."
        )
    return mouth


def _flow_rates(beating: "Beating", mouth: Mouth) -> tuple[dict[str, tuple[float, float]], dict[str, Array]]:
    """Each error joins that of the time, the change with half the points, and that of the solver."""
    places = [mouth.in_plane(count) for count in (_DISC_POINTS, _DISC_POINTS // 2)]
    points = mouth.in_space(np.vstack(places))
    is_fluid = _in_fluid(beating.cilia.surface, points)
    flows = beating.mean_flows(points[is_fluid], "body")
    inward = np.zeros((len(flows), len(points)))
    inward[:, is_fluid] = -flows @ mouth.normal
    of_solver = beating.cilia.tolerance * mouth.area_um2 * np.linalg.norm(flows[0], axis=1).sum() / len(points)
    found, scale = {}, beating.course.averages.window.error_over_scatter
    for name, speeds in {"flow_rate_um3_per_s": inward, "inflow_um3_per_s": inward.clip(0)}.items():
        fine, coarse = (mouth.area_um2 * part.mean(axis=1) for part in np.split(speeds, [_DISC_POINTS], axis=1))
        found[name] = fine[0], float(np.linalg.norm([standard_error(fine[1:], scale), fine[0] - coarse[0], of_solver]))
    found["area_in_fluid_um2"] = mouth.area_um2 * is_fluid[:_DISC_POINTS].mean(), 0.0
    return found, {"places_um": places[0], "inward_um_per_s": np.where(is_fluid, inward[0], np.nan)[:_DISC_POINTS]}


@dataclass
class _Tracers:
    """Each has a place, the side of the disc's plane that it is on, the flux that it stands for, and the steps at which
    it started and first returned."""

    mouth: Mouth
    places: Array = field(default_factory=lambda: np.empty((0, 3)))
    sides: Array = field(default_factory=lambda: np.empty(0))
    fluxes: Array = field(default_factory=lambda: np.empty(0))
    started: Array = field(default_factory=lambda: np.empty(0))
    returned: Array = field(default_factory=lambda: np.empty(0))

    def release(self, places: Array, fluxes: Array, step: int) -> Array:
        """The `fluxes` are those along the normal. Returns the numbers of the new tracers."""
        new = places, np.sign(fluxes), np.abs(fluxes), np.full(len(places), step), np.full(len(places), np.inf)
        for name, values in zip(("places", "sides", "fluxes", "started", "returned"), new, strict=True):
            setattr(self, name, np.concatenate([getattr(self, name), values]))
        return np.arange(len(self.places) - len(places), len(self.places))

    def move(self, which: Array, places: Array, step: int) -> None:
        before, after = (one - self.mouth.centre_um for one in (self.places[which], places))
        first, second = (one @ self.mouth.normal for one in (before, after))
        crosses = second * self.sides[which] < 0
        at_plane = before + (first / np.where(crosses, first - second, np.inf))[:, None] * (after - before)
        back = which[crosses & (np.linalg.norm(at_plane, axis=1) < self.mouth.radius_um)]
        self.returned[back] = np.minimum(self.returned[back], step)
        self.places[which], self.sides[which[crosses]] = places, np.sign(second[crosses])


def _started_within(advection: Advection, step: Step, places: Array, shares: Array) -> tuple[Array, Array]:
    """The flow at tracers that start after these `shares` (n, 1) of a step, and their places at its end.

    Fluid may leave for good only in a short part of the beat, which whole steps would not resolve. The move is that of
    the flow at the start's place, with the part that is due to a change of place scaled by the square of the time.
    """
    first, middle, last = (advection.flow(places, now) for now in step)
    flows = (
        (1 - shares) * (1 - 2 * shares) * first + 4 * shares * (1 - shares) * middle + shares * (2 * shares - 1) * last
    )
    before, whole = (2 * np.pi * advection.gap * integral_up_to(u, first, middle, last) for u in (shares, 1.0))
    curved = advection.moved(places, step)[0] - places - whole
    return flows, places + whole - before + (1 - shares) ** 2 * curved


def _follow(beating: "Beating", mouth: Mouth, block: int, cycles: int, count: int) -> tuple[_Tracers, Array]:
    """The tracers and the group of each. A group starts throughout a `block` of so many beats, and stands for the whole
    flux. If the beating does not repeat, the groups follow each other, so that their scatter includes that in time."""
    cilia, course, random = beating.cilia, beating.course, generator(0, "feeding")
    repeats, in_a_cycle = isinstance(course, Imposed) and course.repeats, course.samples // 2
    blocks, in_a_block = 1 if repeats else _GROUPS, block * in_a_cycle
    each = math.ceil(count / in_a_block / _GROUPS)
    to_flux = 2 * np.pi * cilia.mechanics.frequency_hz * mouth.area_um2 / (each * in_a_block)
    advection, tracers, groups = Advection(cilia, course), _Tracers(mouth), []
    for number, step in enumerate(advection.steps(blocks * block + cycles)):
        is_followed = np.isinf(tracers.returned) & (number < tracers.started + cycles * in_a_cycle)
        if len(which := np.flatnonzero(is_followed)):
            for places in advection.moved(tracers.places[which], step, _PARTS):
                tracers.move(which, places, number)
        if number < blocks * in_a_block:
            starting = np.arange(_GROUPS) if repeats else [number // in_a_block]
            places = mouth.in_space(np.vstack([mouth.in_plane(each, random.random(2)) for _ in starting]))
            shares = np.concatenate([(random.permutation(each) + random.random()) / each for _ in starting])
            if (is_fluid := _in_fluid(cilia.surface, places)).any():
                flows, ends = _started_within(advection, step, places[is_fluid], shares[is_fluid, None])
                tracers.move(tracers.release(places[is_fluid], to_flux * flows @ mouth.normal, number), ends, number)
                groups.append(np.repeat(starting, each)[is_fluid])
    return tracers, np.concatenate(groups)


def _tracer_rates(
    beating: "Beating", mouth: Mouth, cycles: int, count: int
) -> tuple[dict[str, tuple[float, float]], dict[str, Array]]:
    """In an oscillating flow, tracers start throughout one of its periods, and are followed for two at least."""
    cilia, course = beating.cilia, beating.course
    block = math.ceil((flow_period_of(cilia) or 0) / course.period) or (1 if isinstance(course, Imposed) else 2)
    if block > _SLOWEST:
        raise InputError(
            f"flow.frequency_hz: tracers cannot be followed through a period of over {_SLOWEST} beats. Raise it."
        )
    cycles, in_a_cycle = max(cycles, 2 * block if flow_period_of(cilia) else 0), course.samples // 2
    tracers, groups = _follow(beating, mouth, block, cycles, count)
    away = (tracers.returned - tracers.started)[:, None] >= in_a_cycle * np.arange(cycles + 1)
    rates = (groups == np.arange(_GROUPS)[:, None]) @ (tracers.fluxes[:, None] * away)
    means, errors = rates.mean(axis=0), rates.std(axis=0, ddof=1) / _GROUPS**0.5
    errors = np.hypot(errors, cilia.tolerance * means)
    at = {"tracer_rate_um3_per_s": cycles, "tracer_rate_at_half_time_um3_per_s": cycles // 2}
    found = {name: (means[n], errors[n]) for name, n in at.items()} | {"tracer_cycles": (cycles, 0.0)}
    return found, {"tracer_rates_um3_per_s": means, "tracer_rate_errors_um3_per_s": errors}


@dataclass(frozen=True, eq=False)
class Feeding:
    """What reaches a mouth. As text, it is the `summary` in words.

    The `summary` has the net `flow_rate_um3_per_s` of the mean flow into the disc; the `inflow_um3_per_s` through those
    parts of it where that flow points inwards; and the `tracer_rate_um3_per_s`, which is the volume that reaches the
    disc for the first time. Times the number of particles in a µm³, that is the number that arrive in a second. Each
    has its standard error in `errors`.
    """

    summary: Mapping[str, float]
    errors: Mapping[str, float]
    maps: Mapping[str, Array] = field(default_factory=dict)

    @classmethod
    def of_table(cls, table: pd.DataFrame) -> "Feeding":
        return cls(*(dict(zip(table["measure"], table[column], strict=True)) for column in ("value", "error")))

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"value": self.summary, "error": self.errors}).rename_axis("measure").reset_index()

    def in_words(self) -> Iterator[str]:
        numbers = Numbers(self.summary, self.errors)
        if self.summary["out_of_range"]:
            yield LEFT_THE_RANGE
            return
        height_um = self.summary["height_um"]
        where = f", and whose centre lies {height_um:.3g} µm above the surface" * (height_um < FAR_UM)
        net, inwards = numbers.stated("flow_rate_um3_per_s"), numbers.stated("inflow_um3_per_s")
        parts = f", or {inwards} µm³/s without the parts where it points outwards" * (inwards != net)
        yield (
            f"The mouth is a disc with a radius of {self.summary['radius_um']:g} µm, of which "
            f"{self.summary['area_in_fluid_um2']:.3g} µm² lie in the fluid{where}. The mean flow into it is {net} "
            f"µm³/s{parts}. The disc does not disturb the flow."
        )
        yield (
            f"Tracers reach it, from either side, at a rate of {numbers.stated('tracer_rate_um3_per_s')} µm³/s times "
            f"their concentration. That leaves out those that were there within {self.summary['tracer_cycles']:.0f} "
            "beats. Tracers are points that do not diffuse, and that no cilium catches."
        )
        if (
            self.summary["tracer_rate_at_half_time_um3_per_s"]
            > (1 + _UNSETTLED) * self.summary["tracer_rate_um3_per_s"]
        ):
            yield (
                f"After half as many beats it was {numbers.stated('tracer_rate_at_half_time_um3_per_s')} µm³/s, so "
                "tracers are still returning, and the true rate is lower. Raise mouth.cycles."
            )

    def __str__(self) -> str:
        return " ".join(self.in_words())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return summary_as_html(self, dict(self.summary), dict(self.errors))


def feeding_of(beating: "Beating", mouth: Mouth, cycles: int, tracers: int) -> Feeding:
    of_flow, flow_map = _flow_rates(beating, mouth)
    of_tracers, curve = _tracer_rates(beating, mouth, cycles, tracers)
    out_of_range = float(beating.course.averages.recording["out_of_range"].any())
    found = of_flow | of_tracers | {"radius_um": (mouth.radius_um, 0.0), "out_of_range": (out_of_range, 0.0)}
    found["height_um"] = beating.cilia.surface.distance_and_normal(mouth.centre_um[None])[0][0], 0.0
    values, errors = ({name: float(pair[n]) for name, pair in found.items()} for n in (0, 1))
    rim = np.linspace(0, 2 * np.pi, 65)
    where = {
        "rim_um": mouth.in_space(mouth.radius_um * np.column_stack([np.cos(rim), np.sin(rim)])),
        "normal": mouth.normal,
    }
    return Feeding(values, errors, flow_map | curve | where)
