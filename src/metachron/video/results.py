"""What `measure_video` gives, and how it is stored."""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import ndimage

from metachron.base.arrays import Array
from metachron.base.display import summary_as_html
from metachron.errors import InputError
from metachron.files.stored import write_arrays, write_csv, write_json
from metachron.video.patches import NO_WAVE
from metachron.video.words import video_in_words

PATCH_COLUMNS = ["patch", "area_um2", "frequency_hz", *NO_WAVE, "order", "peak_height", "peak_by_chance"]
PATCH_COLUMNS += ["geometry", "wave_speed_um_per_s", "waves_around", "x_px", "y_px"]
RECORDING_COLUMNS = [
    "recording",
    "status",
    *(f"frequency{part}_hz" for part in ("", "_error", "_low", "_high", "_spread")),
]
RECORDING_COLUMNS += [*NO_WAVE, "geometry", "wave_speed_um_per_s", "waves_around", "order", "beating_share", "patches"]
RECORDING_COLUMNS += [
    "coherence_length_um",
    "frames",
    "fps",
    "um_per_pixel",
    "drift_um",
    "vibration_um",
    "flicker_share",
]
RECORDING_COLUMNS += ["remarks", "warnings", "error", "read_as", "folder"]
COHERENCE_COLUMNS = ["distance_um", "coherence", "coherence_floor", "squared_coherence", "squared_coherence_floor"]


@dataclass(frozen=True, eq=False)
class MeasuredVideo:
    """The `summary`, maps with the video's own rows and columns, and tables. As text, it is the summary in words.

    Maps are NaN where they have no value, and `patch` is 0 there. `phase` is that at the middle of the recording.
    `spectrum` is the mean over the beating pixels, or over all if none beats, and `course` is the largest patch's
    frequency against time. For a band, `line` has its points (x, y) in pixels, and the `kymograph` (frames, points)
    the brightness along it; both are empty otherwise. The manual's page on videos defines each result.
    """

    summary: dict[str, Any]
    picture: Array
    frequency_hz: Array
    phase: Array
    wavelength_um: Array
    direction_deg: Array
    patch: Array
    patches: pd.DataFrame
    coherence: pd.DataFrame
    spectrum: pd.DataFrame
    course: pd.DataFrame
    line: Array
    kymograph: Array

    @property
    def mask(self) -> Array:
        """Which pixels beat."""
        return np.isfinite(self.frequency_hz)

    def __str__(self) -> str:
        return " ".join(video_in_words(self.summary))

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return summary_as_html(self, self.summary)

    def phases_at(self, positions_um: ArrayLike) -> Array:
        """The phase of the nearest beating pixel at each of the places (N, 2), for `impose`.

        Places are in µm from the lower left corner of the picture, with y upwards.
        """
        return nearest_in_map(self.phase, self.summary["um_per_pixel"], positions_um)

    def write(self, maps: Path, summary: Path, patches: Path, coherence: Path) -> None:
        """`maps` holds all that a figure needs."""
        stated = {name: None if value != value else value for name, value in self.summary.items()}  # NaN is no JSON
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
        for table in (self.coherence, self.spectrum, self.course):
            arrays |= {name: table[name].to_numpy(dtype=float) for name in table}
        write_arrays(maps, mask=self.mask, summary=json.dumps(stated), **arrays)
        write_json(summary, stated)
        write_csv(patches, self.patches)
        write_csv(coherence, self.coherence)


def write_failure(stated: dict[str, str], maps: Path, summary: Path, patches: Path, coherence: Path) -> None:
    """The same files for one of many recordings that could not be measured, so that no earlier result stays."""
    write_arrays(maps, summary=json.dumps(stated))
    write_json(summary, stated)
    write_csv(patches, pd.DataFrame(columns=PATCH_COLUMNS))
    write_csv(coherence, pd.DataFrame(columns=COHERENCE_COLUMNS))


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
