"""Means over starts of results that are vectors, but are stored as a size and a direction.

The mean of their sizes is no mean of the vectors: it stays above zero even if they point every way.
"""

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.display import SIGNIFICANT

_PARTS = ("", "pumped_", "drag_")
# By the stem of a direction's name, the sizes that go with it.
_SIZES = {
    "transport": ("transport_um_per_s", "transport_per_beat_um"),
    "flux": ("flux_per_cilium_um3_per_s",),
    "drag_flux": ("drag_flux_per_cilium_um3_per_s",),
    **{f"{part}force": (f"{part}force_pn",) for part in (*_PARTS, "side_")},
    **{f"{part}clearance": (f"{part}clearance_um_per_s", f"{part}clearance_per_beat_um") for part in _PARTS},
}


def _directions(starts: pd.DataFrame, stem: str) -> Array:
    """(starts, 3). A start whose size is noise has no direction, and gets zeros."""
    angles = np.radians(starts[f"{stem}_deg"].to_numpy(float))
    rises = np.radians(np.nan_to_num(starts.get(f"{stem}_elevation_deg", np.zeros(len(starts)))))
    return np.nan_to_num(
        np.column_stack([np.cos(rises) * np.cos(angles), np.cos(rises) * np.sin(angles), np.sin(rises)])
    )


def with_mean_vectors(starts: pd.DataFrame) -> pd.DataFrame:
    """Each size is replaced by its vector's part along the mean vector. If that mean does not stand out from the
    scatter in all directions, that scatter becomes each start's error, and no direction is given.

    If no start has a direction, there is no mean vector. The sizes then stay, and their mean is as uncertain as it is
    large.
    """
    starts = starts.copy()
    for stem, names in _SIZES.items():
        if len(starts) < 2 or f"{stem}_deg" not in starts or starts[names[0]].isna().any():
            continue
        sizes, directions = starts[names[0]].to_numpy(float), _directions(starts, stem)
        if not directions.any():
            for name in starts.columns.intersection(names):
                starts[f"{name}_error"] = np.maximum(starts[f"{name}_error"], starts[name].mean() * len(starts) ** 0.5)
            continue
        mean = sizes @ directions / len(starts)
        unknown = np.where(directions.any(axis=1), 0, sizes)
        scatter = np.sqrt((np.sum((sizes[:, None] * directions - mean) ** 2) + unknown @ unknown) / (len(starts) - 1))
        is_noise = np.linalg.norm(mean) <= SIGNIFICANT * scatter / len(starts) ** 0.5
        for name in starts.columns.intersection(names):
            if is_noise and sizes.any():
                starts[f"{name}_error"] = np.maximum(
                    starts[f"{name}_error"], scatter * starts[name].mean() / sizes.mean()
                )
            starts[name] *= directions @ mean / max(np.linalg.norm(mean), 1e-300)
        if is_noise:
            starts[starts.columns.intersection([f"{stem}_deg", f"{stem}_elevation_deg"])] = np.nan
    return starts
