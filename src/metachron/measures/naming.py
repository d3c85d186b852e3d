"""What a wave is called, after Knight-Jones: by its direction of travel against the effective stroke (+y)."""

from typing import Any

import numpy as np

from metachron.base.arrays import Array

KINDS = ("symplectic", "dexioplectic", "antiplectic", "laeoplectic")


def kind_at(direction_deg: Any) -> Any:
    return np.array(KINDS)[np.floor(np.round(direction_deg + 45, 6) / 90).astype(int) % 4]


def describe(k: Array) -> dict[str, Array]:
    """Wavelength, direction (anticlockwise from the stroke) and kind of wave vectors (count, 2 or 3).

    A dexioplectic wave has the stroke on its right, so it travels along −x. Each kind spans 90°.
    """
    size = np.linalg.norm(k, axis=1)
    across = np.where(np.abs(k[:, 0]) > 1e-12 * size, k[:, 0], 0.0)  # or rounding would choose between ±180°
    direction = np.degrees(np.arctan2(-across, k[:, 1])) + 0.0
    moving = size > 1e-12
    return {
        "wavelength_um": np.where(moving, 2 * np.pi / np.where(moving, size, 1), np.inf),
        "direction_deg": np.where(moving, direction, 0.0),
        "kind": np.where(moving, kind_at(direction), "in-phase"),
    }
