"""The power of beating cilia, and how much fluid a tissue moves."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from metachron.base.arrays import Array
from metachron.carpet.cilia import Cilia, Snapshot
from metachron.geometry.tissue import Tissue

FLOW_HEIGHT = 1.2  # in cilium lengths


@dataclass(frozen=True, eq=False)
class Totals:
    """Sums over all cilia, with a row for each snapshot and in its units. `moments` are Σ z f."""

    powers: Array
    forces: Array
    moments: Array
    body_loads: Array
    body_velocities: Array

    @classmethod
    def of(cls, snapshots: Iterable[Snapshot]) -> "Totals":
        rows = [
            (
                now.power,
                now.forces.sum(axis=0, dtype=float),
                now.points[:, 2].clip(0) @ now.forces,
                now.body_load,
                now.body_velocity,
            )
            for now in snapshots
        ]
        return cls(*map(np.array, zip(*rows, strict=True)))


def above_bases(cilia: Cilia) -> Array:
    return cilia.placement.bases + FLOW_HEIGHT * cilia.beat.length_um * cilia.placement.frames[:, :, 2]


def piconewtons(cilia: Cilia) -> float:
    """The unit of a snapshot's forces."""
    return cilia.mechanics.viscosity_mpa_s * cilia.mechanics.omega0


def power(cilia: Cilia, totals: Totals) -> dict[str, float]:
    femtowatts = piconewtons(cilia) * cilia.mechanics.omega0 * float(totals.powers.mean())  # 1 pN·µm/ms is 1 fW
    return {"power_pw": femtowatts / 1e3, "power_per_cilium_pw": femtowatts / 1e3 / cilia.placement.count}


def _size_and_angle(vector: Array) -> tuple[float, float]:
    return float(np.hypot(*vector[:2])), float(np.degrees(np.arctan2(vector[1], vector[0])))


def summary(cilia: Cilia, totals: Totals, flow_above: Array, hertz: float, power_pw: float) -> dict[str, float]:
    """Over a wall, a force f at the height z pumps the volume z f/πμ in unit time.

    Forces that repeat with the area A move all the fluid above them at Σ z f/μA, which is called the clearance here.
    """
    tissue, mechanics = cilia.placement, cilia.mechanics
    assert isinstance(tissue, Tissue)
    speed, angle = _size_and_angle(flow_above.mean(axis=0))
    found = {"transport_um_per_s": speed, "transport_deg": angle, "transport_per_beat_um": speed / hertz}
    if not tissue.wall:
        force, angle = _size_and_angle(piconewtons(cilia) * totals.forces.mean(axis=0))
        return found | {"force_pn": force, "force_deg": angle}
    moment = 2 * np.pi * mechanics.frequency_hz * _size_and_angle(totals.moments.mean(axis=0))[0]  # in µm³/s
    flux, power_fw = moment / np.pi / tissue.count, 1e3 * power_pw / tissue.count
    found["flux_per_cilium_um3_per_s"] = flux
    found["pumping_efficiency"] = mechanics.viscosity_mpa_s * (flux / 1e3) ** 2 / (cilia.beat.length_um**3 * power_fw)
    if tissue.periodic:
        clearance = moment / abs(float(np.linalg.det(tissue.periods_um)))
        found |= {"clearance_um_per_s": clearance, "clearance_per_beat_um": clearance / hertz}
    return found
