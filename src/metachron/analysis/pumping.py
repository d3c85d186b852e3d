"""What a carpet pumps and dissipates, for each cilium and averaged over a cycle."""

import numpy as np
import pandas as pd

from metachron.carpet.carpet import Carpet
from metachron.measures.naming import describe

FLUX_COLUMNS = ["qx_um3_per_ms", "qy_um3_per_ms"]


def random_flux(carpet: Carpet, omega0: float) -> pd.DataFrame:
    """The flux at independent uniform phases that advance at ω0 (rad/ms)."""
    return pd.DataFrame([omega0 * carpet.coupling.random_flux()], columns=FLUX_COLUMNS)


def wave_pumping(carpet: Carpet, omega0: float, length_um: float) -> pd.DataFrame:
    """For each wave: the flux Q, the power P that goes into the fluid, and the efficiency μQ²/(L³P)."""
    solver, scales = carpet.coupling.waves, np.array([omega0, omega0, omega0**2])
    qx, qy, power = np.array([scales * solver.pumping(solver.wave(k)) for k in carpet.zone.k]).T
    columns = dict(zip(FLUX_COLUMNS, (qx, qy), strict=True)) | {
        "rate_um3_per_ms": np.hypot(qx, qy),
        "flow_direction_deg": np.degrees(np.arctan2(-qx, qy)),
        "power_fw": power,  # 1 pN·µm/ms is 1 fW
        "efficiency": carpet.mechanics.viscosity_mpa_s * (qx**2 + qy**2) / (length_um**3 * power),
    }
    return pd.DataFrame(carpet.zone.columns() | columns | {"kind": describe(carpet.regular, carpet.zone.k)["kind"]})
