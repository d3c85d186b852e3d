"""The power of beating cilia, and how much fluid a tissue moves.

Stokes flow is linear, so in an outside flow the cilia's forces have two parts. Their *drag* is what they would exert
if they were held still in the same shapes. The rest is due to their motion, and only that counts as *pumping*.

A value for each cilium is that of all, immotile ones included, over the number that are motile.
"""

from collections.abc import Callable

import numpy as np

from metachron.analysis.fluid.means import NOT_GIVEN, Estimate, Means, Values
from metachron.base.arrays import Array
from metachron.carpet.filaments.cilia import Cilia
from metachron.geometry.tissue import Tissue

Vector = Callable[[Values], Array]


def piconewtons(cilia: Cilia) -> float:
    """The unit of a snapshot's forces."""
    return cilia.mechanics.viscosity_mpa_s * cilia.mechanics.omega0


def picowatts(cilia: Cilia) -> float:
    """The unit of a snapshot's power; 1 pN·µm/ms is 1 fW."""
    return 1e-3 * piconewtons(cilia) * cilia.mechanics.omega0


def power(cilia: Cilia, means: Means) -> dict[str, Estimate]:
    return {
        "power_pw": means.estimate(lambda values: picowatts(cilia) * values["power"]),
        "power_per_cilium_pw": means.estimate(
            lambda values: picowatts(cilia) * values["power"] / cilia.is_motile.sum()
        ),
    }


def _pumped(values: Values, name: str) -> Array:
    return values[name] - values.get(f"drag_{name}", 0)


def _parts(means: Means, name: str, unit: float) -> dict[str, Vector]:
    """A sum over the forces, and in an outside flow its two parts, by the prefixes of their results."""
    parts: dict[str, Vector] = {"": lambda values: unit * values[name]}
    if f"drag_{name}" in means.values:
        parts["pumped_"] = lambda values: unit * _pumped(values, name)
        parts["drag_"] = lambda values: unit * values[f"drag_{name}"]
    return parts


def _per_beat(cilia: Cilia, means: Means, vector: Vector) -> Estimate:
    """The distance that a velocity covers in a beat. Cilia that have all stalled have no beat."""
    if not means.values["frequency"]:
        return NOT_GIVEN
    hertz = cilia.mechanics.frequency_hz
    return means.estimate(lambda values: np.hypot(*vector(values)[:2]) / (hertz * abs(values["frequency"])))


def _force_in_space(means: Means, name: str, force: Vector) -> dict[str, Estimate]:
    def elevation(values: Values) -> float:
        x, y, z = force(values)
        return float(np.degrees(np.arctan2(z, np.hypot(x, y))))

    size = means.estimate(lambda values: np.linalg.norm(force(values)))
    return {
        f"{name}_pn": size,
        f"{name}_deg": means.size_and_direction(force)[1],
        f"{name}_elevation_deg": NOT_GIVEN if size.is_noise else means.estimate(elevation),
    }


def _over_a_wall(cilia: Cilia, means: Means, tissue: Tissue) -> dict[str, Estimate]:
    """A force f at the height z pumps the volume z f/πμ in unit time.

    Forces that repeat with the area A move all the fluid above them at Σ z f/μA, which is called the clearance here.
    """
    omega0_per_s, found = 1e3 * cilia.mechanics.omega0, dict[str, Estimate]()
    fluxes = _parts(means, "moment", omega0_per_s / np.pi / cilia.is_motile.sum())
    pumped = fluxes.get("pumped_", fluxes[""])
    found["flux_per_cilium_um3_per_s"], found["flux_deg"] = means.size_and_direction(pumped)
    if "drag_" in fluxes:
        found["drag_flux_per_cilium_um3_per_s"], found["drag_flux_deg"] = means.size_and_direction(fluxes["drag_"])

    length_um = float(cilia.lengths_um[cilia.is_motile].mean())

    def efficiency(values: Values) -> float:
        flux_um3_per_ms = np.hypot(*pumped(values)[:2]) / 1e3
        power_fw = 1e3 * picowatts(cilia) * _pumped(values, "power") / cilia.is_motile.sum()
        return float(cilia.mechanics.viscosity_mpa_s * flux_um3_per_ms**2 / (length_um**3 * power_fw))

    found["pumping_efficiency"] = means.estimate(efficiency) if means.values["frequency"] else NOT_GIVEN
    if tissue.area_um2:
        clearances = _parts(means, "moment", omega0_per_s / tissue.area_um2)
        for part, vector in clearances.items():
            found[f"{part}clearance_um_per_s"], found[f"{part}clearance_deg"] = means.size_and_direction(vector)
        found["clearance_per_beat_um"] = _per_beat(cilia, means, clearances[""])
    return found


def transport(cilia: Cilia, means: Means, tissue: Tissue) -> dict[str, Estimate]:
    """Along the plane that holds the `tissue`."""
    found = dict[str, Estimate]()

    def flow(values: Values) -> Array:
        return 1e3 * cilia.mechanics.omega0 * values["flow_above"]

    found["transport_um_per_s"], found["transport_deg"] = means.size_and_direction(flow)
    found["transport_per_beat_um"] = _per_beat(cilia, means, flow)
    if tissue.wall:
        return found | _over_a_wall(cilia, means, tissue)
    found["transport_z_um_per_s"] = means.estimate(lambda values: flow(values)[2])
    for part, force in _parts(means, "force", piconewtons(cilia)).items():
        found |= _force_in_space(means, f"{part}force", force)
    return found
