"""The values of a video's maps at places on the surface."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.errors import InputError


def nearest_in_map(values: Array, um_per_pixel: float, positions_um: ArrayLike) -> Array:
    """The nearest value that is not NaN, at places (N, 2) in µm from the picture's lower left corner."""
    if np.isnan(values).all():
        raise InputError("The video shows no beat, so it has no phases to impose. Check its summary.")
    places, size = np.asarray(positions_um, dtype=float), np.array(values.shape[::-1])
    if places.ndim != 2 or places.shape[1] != 2 or not np.all((places >= 0) & (places <= size * um_per_pixel)):
        width, height = size * um_per_pixel
        raise InputError(
            f"Each place needs an x and a y within the picture, which is {width:.4g} × {height:.4g} µm. Measure them "
            "in µm from its lower left corner."
        )
    columns, rows_up = np.minimum(places // um_per_pixel, size - 1).astype(int).T
    nearest = ndimage.distance_transform_edt(np.isnan(values), return_distances=False, return_indices=True)
    return values[tuple(nearest)][len(values) - 1 - rows_up, columns]
