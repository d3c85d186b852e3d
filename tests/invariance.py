"""The tables of the guard test: the features that it combines, the changes that should not matter, and how each result
may answer them. A new layout, model or result joins the guard by a row here."""

from dataclasses import dataclass, replace
from itertools import combinations, product
from random import Random

import numpy as np

from metachron import Body, Flow, Lattice, Mechanics, Sphere, Tissue, jitter

_BALL = Sphere(9, 10).directions
_PATCH = jitter(Lattice(size=(3, 2), spacing_um=3, boundary="open"), 0.4, 15)
LAYOUTS = {
    "box": Tissue.of(Lattice(size=(3, 4), spacing_um=3.4)),
    "chain": Tissue.of(Lattice(type="chain", size=[5], spacing_um=3)),
    "patch": _PATCH,
    "open fluid": replace(_PATCH, wall=False),
    "held sphere": Sphere(9, _BALL, 20, free=False),
    "free sphere": Sphere(9, _BALL, 20),
}
FEATURED_LAYOUTS = list(LAYOUTS)
# Two beats of different lengths, and immotile cilia. These layouts have cases of their own.
LAYOUTS["mixed patch"] = replace(_PATCH, beats=["main", "short", "immotile"] * 2)
LAYOUTS["mixed sphere"] = replace(LAYOUTS["free sphere"], beats=["main", "short", "main", "immotile", "short"] * 2)
# So have bodies. Their shape is round about z, so that a turn changes only the places of the cilia among its nodes.
_EGG = (7.0, 7.0, 11.0)
LAYOUTS["free body"] = Body(_EGG, Body(_EGG, 10).bases, 20)
LAYOUTS["held body"] = replace(LAYOUTS["free body"], free=False)
LAYOUTS["mixed body"] = replace(LAYOUTS["free body"], beats=LAYOUTS["mixed sphere"].beats)
OWN_CASES = [
    ("free body", "steady", "free", "bending", "unequal"),
    ("held body", "oscillating", "imposed", "rigid", "unequal"),
    ("mixed body", "still", "imposed", "rigid", "equal"),
    ("mixed patch", "steady", "free", "bending", "equal"),
    ("mixed sphere", "still", "imposed", "rigid", "unequal"),
]
MECHANICS = {"rigid": Mechanics(), "bending": Mechanics(efficiency=0.7, stiffness_pn_um2=2000)}
FLOWS = {"still": None, "steady": 0.0, "oscillating": 7.0}  # the frequency in Hz
FREQUENCY_SPREADS = {"equal": 0.0, "unequal": 0.3}
FEATURES = [FEATURED_LAYOUTS, list(FLOWS), ["free", "imposed"], list(MECHANICS), list(FREQUENCY_SPREADS)]


def covering_set(features):
    """Rows in which every two values of different features meet at least once, chosen greedily."""

    def pairs(row):
        return set(combinations(enumerate(row), 2))

    candidates, rows = list(product(*features)), []
    Random(0).shuffle(candidates)  # or ties would all go to the first value of each feature
    missing = set().union(*map(pairs, candidates))
    while missing:
        rows.append(max(candidates, key=lambda row: len(pairs(row) & missing)))
        missing -= pairs(rows[-1])
    return rows


@dataclass(frozen=True)
class Setup:
    """All that a case is made of. `scale` is that of every length, and the cilia are the `mirrored` ones if so."""

    layout: Tissue | Sphere | Body
    mechanics: Mechanics
    flow: Flow | None
    is_free: bool
    order: np.ndarray  # the number that each cilium had at first
    cycles: int = 40
    delay: float = 0.0
    scale: float = 1.0
    mirrored: bool = False

    @classmethod
    def of(cls, layout, flow, beating, mechanics, frequencies):
        layout, hertz = LAYOUTS[layout], FLOWS[flow]
        spread = np.random.default_rng(0).permutation(np.linspace(-0.5, 0.5, layout.count))
        layout = replace(layout, frequencies=1 + FREQUENCY_SPREADS[frequencies] * spread)
        strength = {"shear_per_s": 60} if layout.wall else {"speed_um_per_s": 150, "elevation_deg": -30}
        outside = None if hertz is None else Flow(direction_deg=60, frequency_hz=hertz, **strength)
        return cls(layout, MECHANICS[mechanics], outside, beating == "free", np.arange(layout.count))


@dataclass(frozen=True)
class Change:
    """Another `length` of the run, a `delay` of its start in T0, a `shift` of the origin, `renumbered` cilia, a `turn`
    about z in degrees, a `mirror` in x, and factors on all lengths (`size`) and on all frequencies (`rate`)."""

    length: int = 0
    delay: float = 0.0
    shift: tuple[float, float] = (0, 0)
    renumbered: bool = False
    turn: float = 0.0
    mirror: bool = False
    size: float = 1.0
    rate: float = 1.0

    @property
    def moves_the_window(self):
        return bool(self.length or self.delay)

    def angle(self, degrees):
        """What becomes of a direction from +x."""
        return (180 - degrees if self.mirror else degrees) + self.turn

    def _moved(self, points):
        x, y = points[:, 0] * (-1 if self.mirror else 1), points[:, 1]
        turned = (x + 1j * y) * np.exp(1j * np.radians(self.turn))
        return np.column_stack([turned.real, turned.imag, points[:, 2:]])

    def _layout(self, layout, order):
        frequencies, strokes = layout.frequencies[order], layout.stroke_deg[order]
        beats = None if layout.beats is None else layout.beats[order]
        if isinstance(layout, Body):
            bases, strokes = self.size * self._moved(layout.bases[order]), -strokes if self.mirror else strokes
            return Body(self.size * np.array(_EGG), bases, strokes, layout.free, frequencies=frequencies, beats=beats)
        if isinstance(layout, Sphere):
            directions, strokes = self._moved(layout.directions[order]), -strokes if self.mirror else strokes
            return Sphere(
                self.size * layout.radius_um, directions, strokes, layout.free, frequencies=frequencies, beats=beats
            )
        return replace(
            layout,
            positions_um=self.size * self._moved(layout.positions[order]) + self.shift,
            periods_um=self.size * self._moved(layout.periods_um) if layout.periodic else None,
            stroke_deg=self.angle(strokes),
            frequencies=frequencies,
            beats=beats,
        )

    def _flow(self, flow):
        flow = flow.scaled(self.rate * (self.size if flow.key == "speed_um_per_s" else 1))
        return replace(flow, direction_deg=self.angle(flow.direction_deg), frequency_hz=self.rate * flow.frequency_hz)

    def applied_to(self, setup):
        count, mechanics = setup.layout.count, setup.mechanics
        order = np.random.default_rng(3).permutation(count) if self.renumbered else np.arange(count)
        stiffness = mechanics.stiffness_pn_um2 and mechanics.stiffness_pn_um2 * self.size**4 * self.rate
        return replace(
            setup,
            layout=self._layout(setup.layout, order),
            mechanics=replace(mechanics, stiffness_pn_um2=stiffness, frequency_hz=self.rate * mechanics.frequency_hz),
            flow=setup.flow and self._flow(setup.flow),
            order=order,
            cycles=self.length or setup.cycles,
            delay=self.delay,
            scale=self.size,
            mirrored=self.mirror,
        )


CHANGES = {
    "length": Change(length=53),
    "starting time": Change(delay=6.37),
    "origin and numbering": Change(shift=(41.3, -17.9), renumbered=True),
    "turn": Change(turn=73),
    "mirror": Change(mirror=True),
    "scale of length": Change(size=0.6),
    "scale of frequency": Change(rate=0.3),
}


@dataclass(frozen=True)
class Number:
    """It scales as length^`size` · frequency^`rate`, and changes its sign in a mirror if it is `handed`.

    A result of the wave has no standard error, and must stay within `within`, as a share of it if it has a unit. A
    result that `rests_on` a size is withheld unless that stands out from its error.
    """

    size: int = 0
    rate: int = 0
    handed: bool = False
    within: float | None = None
    scatter: float = 0  # a further share of its value, by which it differs between two chaotic trajectories
    repeats_deg: float | None = None
    rests_on: str | None = None

    @property
    def of_wave(self):
        return self.within is not None

    def expected(self, value, change):
        return value * self.factor(change) * (-1 if self.handed and change.mirror else 1)

    def factor(self, change):
        return change.size**self.size * change.rate**self.rate


@dataclass(frozen=True)
class Direction(Number):
    """In degrees from +x."""

    repeats_deg: float = 360

    def expected(self, value, change):
        return change.angle(value)


@dataclass(frozen=True)
class Word:
    """A mirror swaps the two words of each of the `opposites`, wherever they stand in it."""

    opposites: tuple[str, str] | None = None
    of_wave: bool = False
    rests_on: str | None = None

    def expected(self, value, change):
        if not (change.mirror and self.opposites and isinstance(value, str)):
            return value
        one, other = self.opposites
        return other.join(part.replace(other, one) for part in value.split(one))


SHARE, LENGTH, SPEED = Number(), Number(size=1), Number(size=1, rate=1)
FORCE, FLUX, POWER = Number(size=2, rate=1), Number(size=3, rate=1), Number(size=3, rate=2)
RESULTS = {
    "frequency_hz": Number(rate=1),
    "power_pw": POWER,
    "power_per_cilium_pw": POWER,
    # Of a flat tissue.
    "transport_um_per_s": SPEED,
    "transport_z_um_per_s": SPEED,
    "transport_deg": Direction(rests_on="transport_um_per_s"),
    "transport_per_beat_um": LENGTH,
    "flux_per_cilium_um3_per_s": FLUX,
    "flux_deg": Direction(rests_on="flux_per_cilium_um3_per_s"),
    "drag_flux_per_cilium_um3_per_s": FLUX,
    "drag_flux_deg": Direction(rests_on="drag_flux_per_cilium_um3_per_s"),
    "pumping_efficiency": SHARE,
    "clearance_per_beat_um": LENGTH,
    **{f"{part}clearance_um_per_s": SPEED for part in ("", "pumped_", "drag_")},
    **{f"{part}clearance_deg": Direction(rests_on=f"{part}clearance_um_per_s") for part in ("", "pumped_", "drag_")},
    **{f"{part}force_pn": FORCE for part in ("", "pumped_", "drag_", "side_")},
    **{f"{part}force_deg": Direction(rests_on=f"{part}force_pn") for part in ("", "pumped_", "drag_", "side_")},
    **{f"{part}force_elevation_deg": Number(rests_on=f"{part}force_pn") for part in ("", "pumped_", "drag_")},
    # Of a sphere or a body.
    **{f"{part}speed_um_per_s": SPEED for part in ("", "net_", "least_", "most_")},
    "progress_um_per_s": SPEED,
    **{f"{part}spin_rad_per_s": Number(rate=1, handed=True) for part in ("", "net_")},
    "swimming_efficiency": SHARE,
    "helix_radius_um": LENGTH,
    "helix_pitch_um": Number(size=1, rests_on="helix_radius_um"),
    "handedness": Word(("left", "right"), rests_on="helix_radius_um"),
    **{f"{part}thrust_pn": FORCE for part in ("", "pumped_", "drag_")},
    "torque_pn_um": Number(size=3, rate=1, handed=True),
    # Of free beating.
    **dict.fromkeys(["omega", "omega_scatter", "stalled", "backwards", "entrained", "overlap"], SHARE),
    **dict.fromkeys(["contact", "crossings", "bend", "bend_limited", "out_of_range"], SHARE),
    # Of the wave.
    "kind": Word(("dexio", "laeo"), of_wave=True),
    "between": Word(of_wave=True),
    "known": Word(of_wave=True),
    "tied_directions": Word(("left", "right"), of_wave=True),
    "state": Word(of_wave=True),
    "coherence_falls": Word(of_wave=True),
    "wavelength_um": Number(size=1, within=0.03),
    "within_cell_wavelength_um": Number(size=1, within=0.03),
    "direction_deg": Number(handed=True, within=2, repeats_deg=360),
    "row_axis_deg": Number(handed=True, within=2, repeats_deg=180),
    "meridional_wave_number": Number(within=0.1),
    "azimuthal_wave_number": Number(handed=True, within=0),
    "wavelength_error_um": Number(size=1, within=0.2),
    "direction_error_deg": Number(within=1),
    "order": Number(within=0.05),
    "within_cell_order": Number(within=0.05),
    "local_order": Number(within=0.1),
    "direction_agreement": Number(within=0.1),
    "defects": Number(within=0.02),
    "correlation_length_um": Number(size=1, within=0.1),
    "coherence_length_um": Number(size=1, within=0.1),
    "drift": Number(within=0.03, scatter=0.1),
}
