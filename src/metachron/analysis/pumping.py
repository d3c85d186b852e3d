"""What a carpet pumps and dissipates, for each cilium and averaged over a cycle."""

import numpy as np
import pandas as pd

from metachron.analysis.floquet import Floquet
from metachron.analysis.naming import describe
from metachron.arrays import Array
from metachron.carpet.carpet import Carpet
from metachron.errors import InputError
from metachron.fourier import basis
from metachron.friction.table import FrictionTable

FLUX_COLUMNS = ["qx_um3_per_ms", "qy_um3_per_ms"]


def _flux_tables(friction: object) -> tuple[Array, Array]:
    """own (axis, n), and pair (offset, axis, mover's harmonic, other's) in the order of the coupling's offsets."""
    if not isinstance(friction, FrictionTable) or friction.own_flux is None or friction.pair_flux is None:
        raise InputError("Pumping needs flux tables, which only our own Stokes solves give. Set friction.tables: null.")
    return friction.own_flux, np.concatenate([friction.pair_flux[:, 0], friction.pair_flux[:, 1].swapaxes(-1, -2)])


def random_flux(friction: FrictionTable, omega0: float) -> pd.DataFrame:
    """The flux at independent uniform phases that advance at ω0 (rad/ms): the constant term of the table."""
    return pd.DataFrame([omega0 * _flux_tables(friction)[0][:, friction.order]], columns=FLUX_COLUMNS)


def wave_pumping(carpet: Carpet, omega0: float, length_um: float) -> pd.DataFrame:
    """For each wave: Q = ⟨(q(φi) + Σ δq(φi, φj)) φi'⟩, the power P = ⟨ω0 Γii φi'⟩, and the efficiency μQ²/(L³P)."""
    own, pairs = _flux_tables(carpet.friction)
    floquet, coupling, rows = Floquet(carpet), carpet.coupling, []
    for k in carpet.zone.k:
        wave = floquet.wave(k)
        b = basis(wave.phases, coupling.order)
        per_radian = own @ b[0].T + np.sum(b[0] @ pairs * b[1:, None], axis=(0, -1))
        flux, power = per_radian @ wave.rates, b[0] @ coupling.own @ wave.rates
        rows.append(np.append(omega0 * flux, omega0**2 * power) / len(wave.rates))
    qx, qy, power = np.array(rows).T
    columns = dict(zip(FLUX_COLUMNS, (qx, qy), strict=True)) | {
        "rate_um3_per_ms": np.hypot(qx, qy),
        "flow_direction_deg": np.degrees(np.arctan2(-qx, qy)),
        "power_fw": power,  # 1 pN·µm/ms is 1 fW
        "efficiency": (qx**2 + qy**2) / (length_um**3 * power),
    }
    return pd.DataFrame(carpet.zone.columns() | columns | {"kind": describe(carpet.zone.k)["kind"]})
