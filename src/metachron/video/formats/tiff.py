"""TIFF stacks: plain, ImageJ and OME."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.video.formats.source import Channel, Source, channel_index, to_grey

_MICRONS = ["µm", "μm", "um", "micron", "microns", "\\u00B5m"]
_UM = dict.fromkeys(_MICRONS, 1.0) | {"nm": 1e-3, "mm": 1e3}
_SECONDS = {"s": 1, "sec": 1, "ms": 1e-3, "msec": 1e-3, "µs": 1e-6, "us": 1e-6, "min": 60}


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """tifffile only logs that a file breaks off, and goes on with the frames before. Here that is an error."""

    def refuse(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR or "missing" in record.getMessage():
            raise ValueError(record.getMessage().split("> ")[-1])
        return False

    with tifffile.TiffFile(path) as file:
        tifffile.logger().addFilter(refuse)
        try:
            yield file
        finally:
            tifffile.logger().removeFilter(refuse)


def _square(width: float | None, height: float | None, account: Account) -> float | None:
    if width and height and not math.isclose(width, height, rel_tol=0.01):
        raise InputError(f"{account.path}: its pixels are {width:g} by {height:g} µm. Resample them to squares.")
    return width


def _imagej_scales(file: Any, account: Account) -> tuple[float | None, float | None]:
    """Its entry `fps` is the speed of playback, so only the interval counts."""
    notes = file.imagej_metadata
    interval = notes.get("finterval", 0) * _SECONDS.get(notes.get("tunit", "s"), 0)
    sizes = [_UM.get(notes.get("unit"), 0) / (pixels or math.inf) or None for pixels in file.pages.first.resolution]
    return 1 / interval if interval > 0 else None, _square(sizes[0], sizes[1], account)


def _ome_scales(file: Any, account: Account) -> tuple[float | None, float | None]:
    pixels = ElementTree.fromstring(file.ome_metadata).find(".//{*}Pixels")
    assert pixels is not None

    def stated(element: Any, name: str, units: dict[str, float], usual: str) -> float:
        return float(element.get(name, 0)) * units.get(element.get(f"{name}Unit", usual), 0)

    interval = stated(pixels, "TimeIncrement", _SECONDS, "s")
    planes = [plane for plane in pixels.findall("{*}Plane") if plane.get("TheC") == "0" and plane.get("DeltaT")]
    if len(planes) > 2:
        steps = np.diff(sorted(stated(plane, "DeltaT", _SECONDS, "s") for plane in planes))
        interval = interval or float(steps.mean())
        if steps.max() > 1.8 * steps.mean():
            account.warn("its time stamps show dropped frames, but the frames are taken to be evenly spaced.")
    width, height = (stated(pixels, f"PhysicalSize{axis}", _UM, "µm") or None for axis in "XY")
    return 1 / interval if interval > 0 else None, _square(width, height, account)


def _page_numbers(file: Any, channel: Channel, account: Account) -> tuple[Array, Channel]:
    """The pages of the first series that are the frames, and the `channel` if it is still to be chosen."""
    series, page = file.series[0], file.pages.first
    if len(file.series) > 1:
        account.warn(f"it holds {len(file.series)} series of pictures, and only the first was read.")
    sizes = dict(zip(series.axes, series.shape[: series.ndim - page.ndim], strict=False))
    numbers = np.arange(series.size // page.size).reshape(series.shape[: series.ndim - page.ndim])
    if "C" in sizes and len(sizes) > 1:
        numbers, channel = numbers.take(channel_index(channel, sizes["C"], account), series.axes.index("C")), None
    if numbers.ndim > 1:
        raise InputError(f"{account.path}: it has the axes {series.axes}, not time alone. Save one plane over time.")
    return numbers.ravel(), channel


def read_tiff(path: Path, channel: Channel, account: Account) -> Source:
    with _opened(path) as file:
        page, series = file.pages.first, file.series[0]
        is_loose = series.size == page.size  # each picture was appended as a series of its own
        numbers = np.arange(len(file.pages))
        if not is_loose:
            numbers, channel = _page_numbers(file, channel, account)
        start = None if is_loose else series.dataoffset
        if start is not None and start + series.nbytes > file.filehandle.size:
            raise ValueError("its pictures break off")
        colours_first, kind = page.axes == "SYX", file.byteorder + page.dtype.char
        account.taken.append("OME-TIFF" if file.is_ome else "ImageJ TIFF" if file.is_imagej else "TIFF")
        scales = _ome_scales if file.is_ome else _imagej_scales if file.is_imagej else None
        fps, um_per_pixel = scales(file, account) if scales else (None, None)

    def pictures() -> Iterator[Array]:
        with _opened(path) as file:
            for number in numbers.tolist():
                if start is None:
                    picture = (file.pages if is_loose else file.series[0])[number].asarray()
                else:  # a large ImageJ file lists only its first page
                    file.filehandle.seek(start + number * page.nbytes)
                    picture = file.filehandle.read_array(kind, page.size).reshape(page.shape)
                yield np.moveaxis(picture, 0, -1) if colours_first else picture

    grey = to_grey(next(pictures()), channel, account)
    return Source(len(numbers), lambda: map(grey, pictures()), fps, um_per_pixel)
