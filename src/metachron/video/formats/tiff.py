"""TIFF stacks: plain, ImageJ, OME, MetaMorph's STK and Zeiss's LSM."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.damage import Damage
from metachron.video.formats.arrays import MAX_BYTES, read_array
from metachron.video.formats.source import Request, Source, channel_index, pixel_size, series_index, to_grey

_MICRONS = ["µm", "μm", "um", "micron", "microns", "\\u00B5m"]
_UM = dict.fromkeys(_MICRONS, 1.0) | {"nm": 1e-3, "mm": 1e3, "cm": 1e4, "inch": 25_400, "m": 1e6}
_SECONDS = {"s": 1, "sec": 1, "ms": 1e-3, "msec": 1e-3, "µs": 1e-6, "us": 1e-6, "ns": 1e-9, "min": 60}
_UM_OF_RESOLUTION_UNIT = {2: 25_400, 3: 1e4, 4: 1e3, 5: 1.0}
_COARSEST_UM = 4  # a coarser resolution in a plain TIFF is that of a screen, a printer or the sensor itself
_POSITIONS = "RPM"  # the axes along which tifffile puts stage positions
_MAX_UNIT_UM = 1e3  # ImageJ's larger units are those of a printer


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """tifffile only logs that a file breaks off, and goes on with the frames before. Here that is an error."""

    def refuse(record: logging.LogRecord) -> bool:
        is_stopped_early = "series is missing" in record.getMessage()  # which `_read_pages` finds by itself
        if record.levelno >= logging.ERROR and not is_stopped_early:
            raise Damage(record.getMessage().split("> ")[-1])
        return False

    tifffile.logger().addFilter(refuse)
    try:
        with tifffile.TiffFile(path) as file:
            yield file
    finally:
        tifffile.logger().removeFilter(refuse)


def orientation_of(file: Any) -> int:
    return int(file.pages.first.tags.valueof("Orientation", 1))


def shown(file: Any, picture: Array) -> Array:
    """With its colours last, and looked up in its palette. That of ImageJ or LSM only tints a brightness."""
    page = file.pages.first
    if page.photometric == tifffile.PHOTOMETRIC.PALETTE and not (file.is_imagej or file.is_lsm):
        return page.colormap.T[picture]
    return np.moveaxis(picture, 0, -1) if page.axes == "SYX" else picture


def _samples_are_channels(file: Any, page: Any) -> bool:
    """And not three colours, which are summed, or a brightness with its opacity."""
    is_grey = page.photometric == tifffile.PHOTOMETRIC.MINISBLACK
    return file.is_lsm or (is_grey and page.samplesperpixel != 3 and not any(page.extrasamples))


def _resolution_um(file: Any, um_of_unit: float) -> list[float | None]:
    page = file.pages.first
    stated = zip(("XResolution", "YResolution"), page.resolution, strict=True)
    return [um_of_unit / pixels if tag in page.tags and pixels and um_of_unit else None for tag, pixels in stated]


def _plain_scales(file: Any, request: Request, account: Account) -> dict[str, Any]:
    width, height = _resolution_um(file, _UM_OF_RESOLUTION_UNIT.get(file.pages.first.resolutionunit, 0))
    return pixel_size(width, height, request, account) if width and width < _COARSEST_UM else {}


def _imagej_scales(file: Any, request: Request, account: Account) -> dict[str, Any]:
    """Its entry `fps` is the speed of playback, so only the interval counts."""
    notes = file.imagej_metadata
    if isinstance(notes.get("finterval"), str):
        raise Damage("its interval between frames is no number")
    interval = notes.get("finterval", 0) * _SECONDS.get(notes.get("tunit", "s"), 0)
    rate = {"fps": 1 / interval if interval > 0 else None}
    if _UM.get(notes.get("unit"), math.inf) > _MAX_UNIT_UM:
        return rate | _plain_scales(file, request, account)
    width, height = _resolution_um(file, _UM[notes["unit"]])
    return rate | pixel_size(width, height, request, account)


def _stk_scales(file: Any, request: Request, account: Account) -> dict[str, Any]:
    notes = file.stk_metadata
    um_of_unit = _UM.get(notes.get("CalibrationUnits"), 0) * bool(notes.get("SpatialCalibration"))
    width, height = (um_of_unit * notes.get(f"{axis}Calibration", 0) or None for axis in "XY")
    made = notes.get("DatetimeCreated")
    stamps = None if made is None else (made - made[0]) / np.timedelta64(1, "s")
    return {"stamps": stamps} | pixel_size(width, height, request, account)


def _lsm_scales(file: Any, request: Request, account: Account) -> dict[str, Any]:
    """Its stated interval is the one that was asked for, which a scan may not keep, so only the stamps count."""
    notes, rows = file.lsm_metadata, "Y" if "Y" in file.series[0].axes else "Z"
    width, height = (1e6 * notes[f"VoxelSize{axis}"] or None for axis in ("X", rows))
    stamps = notes.get("TimeStamps", [])
    timed = {"stamps": stamps} if len(stamps) == notes["DimensionTime"] > 1 else {}
    return timed | pixel_size(width, height, request, account)


def _ome_scales(
    file: Any, image: int, channel: int, times: Array, request: Request, account: Account
) -> dict[str, Any]:
    """`times` number the frames that are there, among those that were planned."""
    images = ElementTree.fromstring(file.ome_metadata).findall(".//{*}Pixels")
    if not images:
        account.warn("its metadata are in a companion file, which is not read. Dropped frames would pass unnoticed.")
        return {}
    pixels = images[min(image, len(images) - 1)]

    def stated(element: Any, name: str, units: dict[str, float], usual: str) -> float:
        try:
            return float(element.get(name, 0)) * units.get(element.get(f"{name}Unit", usual), 0)
        except ValueError:
            raise Damage(f"its {name} is no number") from None

    stamps = {
        int(plane.get("TheT", 0)) + int(plane.get("TheZ", 0)): stated(plane, "DeltaT", _SECONDS, "s")
        for plane in pixels.findall("{*}Plane")
        if int(plane.get("TheC", 0)) == channel and plane.get("DeltaT")
    }
    interval = stated(pixels, "TimeIncrement", _SECONDS, "s")
    scales: dict[str, Any] = {"fps": 1 / interval if interval > 0 else None}
    if stamps.keys() >= set(times.tolist()):
        scales["stamps"] = np.array([stamps[time] for time in times.tolist()])
    elif np.any(np.diff(times) > 1):
        raise InputError(f"{account.path}: frames are missing from its middle. Copy all files of the recording.")
    width, height = (stated(pixels, f"PhysicalSize{axis}", _UM, "µm") or None for axis in "XY")
    return scales | pixel_size(width, height, request, account)


def _page_numbers(series: Any, request: Request, account: Account) -> tuple[Array, int, int]:
    """The pages of the series that are the frames, and which position and channel they show."""
    axes = series.axes[: series.ndim - series.keyframe.ndim]
    numbers, position, channel = np.arange(series.size // series.keyframe.size).reshape(series.shape[: len(axes)]), 0, 0
    if len(axes) > 1 and (axis := next((name for name in _POSITIONS if name in axes), None)):
        position = series_index(request, numbers.shape[axes.index(axis)], account)
        numbers, axes = numbers.take(position, axes.index(axis)), axes.replace(axis, "")
    if len(axes) > 1 and "C" in axes:
        channel = channel_index(request.channel, numbers.shape[axes.index("C")], account)
        numbers = numbers.take(channel, axes.index("C"))
    if numbers.ndim > 1:
        raise InputError(f"{account.path}: it has the axes {series.axes}, not time alone. Save one plane over time.")
    return numbers.ravel(), position, channel


def _read_whole(series: Any, request: Request, account: Account) -> Source:
    """A stack whose pages are not its frames."""
    if series.nbytes > MAX_BYTES:
        raise InputError(
            f"{account.path}: the file is over {MAX_BYTES / 1e9:g} GB, and time is not its first axis. Save it with "
            "one page for each frame."
        )
    axes = request.axes if request.axes != "auto" else "".join(filter("tyx".__contains__, series.axes.lower()))
    return read_array(series.asarray(), replace(request, axes=axes, series=None), account, "tyx")


def _read_pages(
    path: Path, file: Any, index: int | None, request: Request, account: Account
) -> tuple[Source, Array, int, int]:
    """The frames of a series, or with an `index` of None all pages; their numbers in time, position and channel."""
    series, position, channel, start = file.series[index or 0], 0, 0, None
    numbers = np.arange(len(file.pages))
    if index is not None:
        numbers, position, channel = _page_numbers(series, request, account)
        start = None if series.is_multifile else series.dataoffset
    if start is not None and start + series.nbytes > file.filehandle.size:
        raise Damage("its pictures break off")
    times = np.arange(len(numbers))
    if start is None and index is not None:
        times = np.flatnonzero([series[number] is not None for number in numbers.tolist()])
        if len(times) < len(numbers):
            account.warn(
                f"it has {len(times)} of the {len(numbers)} frames that were planned. Either the recording was stopped "
                "early, or another file of it is missing."
            )
    page = series.keyframe
    if page.dtype is None:
        raise Damage("its kind of pixels is not known")
    size, shape, kind = page.size, page.shape, file.byteorder + page.dtype.char

    def pictures() -> Iterator[Array]:
        with _opened(path) as file:
            pages = file.pages if index is None else file.series[index]
            for number in numbers[times].tolist():
                if start is None:
                    pages[number].parent.filehandle.open()  # another file of the series is closed until then
                    yield shown(file, pages[number].asarray())
                else:  # a large ImageJ file lists only its first page
                    file.filehandle.seek(start + number * page.nbytes)
                    yield shown(file, file.filehandle.read_array(kind, size).reshape(shape))

    has_channels = index is not None and "C" in series.axes and series.ndim - page.ndim > 1
    if request.channel is None and _samples_are_channels(file, page):
        channel_index(None, page.samplesperpixel, account)
    grey = to_grey(next(pictures()), None if has_channels else request.channel, account)
    return Source(len(times), lambda: map(grey, pictures())), times, position, channel


_KINDS = {
    "imagej": ("ImageJ TIFF", _imagej_scales),
    "stk": ("MetaMorph STK", _stk_scales),
    "lsm": ("Zeiss LSM", _lsm_scales),
}


def read_tiff(path: Path, request: Request, account: Account) -> Source:
    with _opened(path) as file:
        name, scales_of = next((kind for flag, kind in _KINDS.items() if flag in file.flags), ("TIFF", _plain_scales))
        account.taken.append("OME-TIFF" if file.is_ome else name)
        if not file.series:
            raise Damage("it has no pictures")
        first = file.series[0]
        index: int | None = 0
        if first.size == file.pages.first.size:  # each picture was appended as a series of its own
            index = None
        elif not set(_POSITIONS) & set(first.axes):
            count = 1 if file.is_lsm else len(file.series)  # its second series holds thumbnails
            index = series_index(request, count, account, default=0)
        series = file.series[index or 0]
        if request.axes not in ("auto", "tyx") or series.axes.rstrip("SC") in ("YXT", "XYT", "TXY"):
            source, position, channel = _read_whole(series, request, account), 0, 0
            times = np.arange(source.count)
        else:
            source, times, position, channel = _read_pages(path, file, index, request, account)
        if file.is_ome:
            scales = _ome_scales(file, index or position, channel, times, request, account)
        else:
            scales = scales_of(file, request, account)
        return replace(source, orientation=orientation_of(file), **scales)
