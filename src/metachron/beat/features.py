"""What labs report of a beat, with the standard errors that the scatter between its traced cycles gives."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from metachron.base.arrays import Array
from metachron.base.display import quoted, summary_as_html
from metachron.base.fourier import phase_grid
from metachron.base.scales import FREQUENCY
from metachron.beat.options import LIFT_UM, RADIUS_UM
from metachron.beat.pumping import flux_and_friction
from metachron.beat.series import Beat

_PHASES, _FRACTIONS = phase_grid(512), np.linspace(0, 1, 41)
_SMALL = ("power_pw", "pumping_efficiency")  # the other features are rounded to nine places, so that 0 stays 0


def effective_stroke(beat: Beat) -> tuple[float, float]:
    """The phase at which the tip is furthest back, and the share of the cycle until it is furthest forward."""

    def extreme(sign: int) -> float:
        def behind(phases: Array | float) -> Array:
            return -sign * beat.positions(phases, [1.0])[:, 0, 1]

        near = _PHASES[behind(_PHASES).argmin()]
        bounds = near - _PHASES[1], near + _PHASES[1]
        return float(minimize_scalar(lambda phase: behind(phase)[0], bounds=bounds, options={"xatol": 1e-8}).x)

    start, end = extreme(-1), extreme(1)
    return start, (end - start) / (2 * np.pi) % 1


def _out_of_plane_um(beat: Beat) -> float:
    """The rms distance of the centrelines from the plane through the base that fits them best."""
    points = beat.positions(_PHASES[::4], _FRACTIONS).reshape(-1, 3)
    return round(float(np.linalg.svd(points, compute_uv=False)[-1] / len(points) ** 0.5), 9)


def _measured(beat: Beat, frequency_hz: float, lift_um: float, radius_um: float) -> dict[str, float]:
    omega_per_s, period_ms, share = 2 * np.pi * frequency_hz, 1e3 / frequency_hz, effective_stroke(beat)[1]
    tip, tip_velocity = beat.positions(_PHASES, [1.0])[:, 0], beat.velocities(_PHASES, [1.0])[:, 0]
    speeds = omega_per_s * np.linalg.norm(tip_velocity, axis=1)
    flux, friction = flux_and_friction(beat, lift_um, radius_um)
    found = {
        "length_um": beat.length_um,
        "frequency_hz": frequency_hz,
        "tip_swing_um": np.ptp(tip[:, 1]),
        "swing_deg": np.degrees(np.ptp(np.unwrap(np.arctan2(tip[:, 1], tip[:, 2])))),
        "mean_tip_speed_um_per_s": speeds.mean(),
        "peak_tip_speed_um_per_s": speeds.max(),
        "swept_area_um2": beat.swept_areas()[1],
        "tip_area_um2": 2 * np.pi * np.mean(tip[:, 2] * tip_velocity[:, 1]),
        "effective_share": share,
        "effective_stroke_ms": share * period_ms,
        "recovery_stroke_ms": (1 - share) * period_ms,
        "out_of_plane_um": _out_of_plane_um(beat),
        "flux_um3_per_s": omega_per_s * np.hypot(*flux),
        "forward_flux_um3_per_s": omega_per_s * flux[1],
        "power_pw": 1e-9 * friction * omega_per_s**2,  # 1 mPa·s·µm³/s² is 1e-9 pW
        "pumping_efficiency": flux @ flux / (beat.length_um**3 * friction),
    }
    return {name: round(float(value), 18 if name in _SMALL else 9) + 0.0 for name, value in found.items()}


@dataclass(frozen=True, eq=False)
class Features(Mapping[str, float]):
    """The features of a beat, as a mapping and as attributes. As text, they are given in words.

    `errors` has their standard errors from the scatter between so many traced `cycles`. They are NaN without at least
    two cycles. If `is_frequency_assumed`, the beat states none, and speeds, times, flux and power are for 32 Hz.
    """

    numbers: dict[str, float]
    errors: dict[str, float]
    cycles: int = 0
    is_frequency_assumed: bool = False

    def __getitem__(self, name: str) -> float:
        return self.numbers[name]

    def __getattr__(self, name: str) -> float:
        if name not in vars(self).get("numbers", ()):
            raise AttributeError(f"A beat has no feature {name!r}. `list(beat.features)` names them all.")
        return self.numbers[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.numbers)

    def __len__(self) -> int:
        return len(self.numbers)

    def __repr__(self) -> str:
        return " ".join(self.in_words())

    def _repr_html_(self) -> str:
        return summary_as_html(self, self, self.errors if self.cycles else None)

    def in_words(self) -> Iterator[str]:
        def stated(name: str) -> str:
            return quoted(self[name], self.errors[name]) if self.cycles else f"{self[name]:z.3g}".replace("e+0", "e")

        def speed(name: str) -> str:
            return stated(name) if self.cycles or self[name] < 1000 else f"{round(self[name], -1):.0f}"

        forward, whole = self.get("forward_flux_um3_per_s", np.nan), self["flux_um3_per_s"]
        way = (
            " against its effective stroke"
            if forward < -0.7 * whole
            else " mostly sideways"
            if forward < 0.7 * whole
            else ""
        )
        flatness = f"lies {stated('out_of_plane_um')} µm rms out of its best plane"
        yield (
            f"The tip swings by {stated('tip_swing_um')} µm and through {stated('swing_deg')}°. The cilium sweeps "
            f"{stated('swept_area_um2')} µm², and {flatness if self['out_of_plane_um'] > 1e-6 else 'is planar'}."
        )
        yield (
            f"At {'an assumed ' * self.is_frequency_assumed}{stated('frequency_hz')} Hz, the effective stroke takes "
            f"{stated('effective_stroke_ms')} ms and the recovery stroke {stated('recovery_stroke_ms')} ms. The tip "
            f"moves at {speed('mean_tip_speed_um_per_s')} µm/s on average, and at {speed('peak_tip_speed_um_per_s')} "
            "at most."
        )
        yield (
            f"Alone on a wall in water, it would pump {speed('flux_um3_per_s')} µm³/s{way} for "
            f"{stated('power_pw')} pW, at a pumping efficiency of {stated('pumping_efficiency')}."
            if np.isfinite(self["power_pw"])
            else "It reaches behind its base, so it has no flux or power on a flat wall."
        )
        yield (
            f"The errors are standard errors from the scatter between {self.cycles} traced cycles of one cilium."
            if self.cycles
            else "These features have no errors, which need a track of several whole cycles."
        )


def features_of(beat: Beat, lift_um: float = LIFT_UM, radius_um: float = RADIUS_UM) -> Features:
    """The errors are the jackknife's (Efron & Tibshirani 1993), from the beat's resamples."""
    hertz = beat.frequency_hz or FREQUENCY.default
    numbers, errors = _measured(beat, hertz, lift_um, radius_um), dict[str, float]()
    others = [_measured(other, tempo * hertz, lift_um, radius_um) for other, tempo in beat.resampled()]
    for name in numbers:
        errors[name] = float(np.std([one[name] for one in others]) * (len(others) - 1) ** 0.5) if others else np.nan
    errors["length_um"] = np.nan  # all cycles are fitted with one length
    cycles = beat.resamples.cycles if beat.resamples else 0
    return Features(numbers, errors, cycles, not beat.frequency_hz)
