"""The files of Nikon, Zeiss and Leica microscopes, through the libraries of the extra `microscopes`."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.damage import Damage
from metachron.video.formats.source import Request, Source, channel_index, pixel_size, series_index, to_grey


def _library(name: str, path: Path) -> Any:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if not name.startswith(error.name or name):  # it is there, but something that it needs is not
            raise
        raise InputError(
            f"{path}: reading {path.suffix} needs Metachron's extra `microscopes`. In a checkout, install it with "
            "pip install '.[microscopes]'; or export the file as an OME-TIFF."
        ) from None


def _picture_axes(sizes: Mapping[str, int]) -> str:
    """Those of its rows and its columns. A confocal scan from the side has Z in the place of one of them."""
    return "ZX" if "Y" not in sizes else "ZY" if "X" not in sizes else "YX"


def _plane(sizes: Mapping[str, int], positions: str, request: Request, account: Account) -> dict[str, int]:
    """The channel and the position that the user chose, by axis. `positions` is that axis, if there can be one."""
    known = f"TC{_picture_axes(sizes)}S{positions}"
    if sizes.get("T", 1) < 2 or any(size > 1 for axis, size in sizes.items() if axis not in known):
        axes = ", ".join(f"{axis} {size}" for axis, size in sizes.items() if size > 1)
        raise InputError(f"{account.path}: it has the axes {axes}, not time alone. Save one plane over time.")
    plane = {"C": channel_index(request.channel, sizes.get("C", 1), account)}
    if positions:
        plane[positions] = series_index(request, sizes.get(positions, 1), account)
    return {axis: index for axis, index in plane.items() if axis in sizes}


def read_nd2(path: Path, request: Request, account: Account) -> Source:
    nd2 = _library("nd2", path)
    account.taken.append("Nikon ND2")
    with nd2.ND2File(path) as file:
        plane = _plane(file.sizes, "P", request, account)
        numbers = [number for number, at in enumerate(file.loop_indices) if at.get("P", 0) == plane.get("P", 0)]
        seconds = {
            event["Index"]: event["Time [s]"] for event in file.events() if event.keys() >= {"Index", "Time [s]"}
        }
        stamps = np.array([seconds[number] for number in numbers]) if seconds.keys() >= set(numbers) else None
        is_calibrated = not file.is_legacy and all(file.metadata.channels[0].volume.axesCalibrated[:2])
        scales = pixel_size(file.voxel_size().x, file.voxel_size().y, request, account) if is_calibrated else {}

    def pictures() -> Iterator[Array]:
        with nd2.ND2File(path) as file:
            for number in numbers:
                frame = file.read_frame(number)  # a view of the file, which has its channels first
                if not frame.any():  # as the library gives one that it cannot find
                    raise Damage(f"frame {number + 1} is missing or blank")
                yield np.array(frame[plane["C"]] if "C" in plane else frame)

    grey = to_grey(next(pictures()), None, account)
    return Source(len(numbers), lambda: map(grey, pictures()), stamps=stamps, **scales)


def read_czi(path: Path, request: Request, account: Account) -> Source:
    czi = _library("pylibCZIrw.czi", path)
    account.taken.append("Zeiss CZI")
    with czi.open_czi(str(path)) as file:
        ranges, scenes = file.total_bounding_box, sorted(file.scenes_bounding_rectangle) or [None]
        sizes = {axis: end - first for axis, (first, end) in ranges.items()}
        plane = {axis: ranges[axis][0] + index for axis, index in _plane(sizes, "", request, account).items()}
        scene = scenes[series_index(request, len(scenes), account)]
        notes = ElementTree.fromstring(file.raw_metadata)
    width, height = (
        1e6 * float(notes.findtext(f".//Scaling/Items/Distance[@Id='{axis}']/Value") or 0) for axis in "XY"
    )
    interval = float(notes.findtext(".//Dimensions/T/Positions/Interval/Increment") or 0)
    offsets = np.array((notes.findtext(".//Dimensions/T/Positions/List/Offsets") or "").split(), dtype=float)
    stamps = offsets if len(offsets) == sizes["T"] else None
    if interval > 0 and stamps is None and request.fps is None:
        account.warn(
            f"it gives {1 / interval:g} frames a second, but its time stamps cannot be read, so dropped frames would "
            "pass unnoticed. If the camera ran at another rate, set video.fps."
        )

    def pictures() -> Iterator[Array]:
        with czi.open_czi(str(path)) as file:
            for time in range(*ranges["T"]):
                try:
                    picture = file.read(plane=plane | {"T": time}, scene=scene)
                except RuntimeError as error:
                    if "not implemented" not in str(error):
                        raise
                    raise InputError(f"{path}: its compression is not supported. Export it as an OME-TIFF.") from error
                yield picture[..., 0] if picture.shape[2] == 1 else picture

    grey, scales = to_grey(next(pictures()), None, account), pixel_size(width or None, height or None, request, account)
    fps = 1 / interval if interval > 0 else None
    return Source(sizes["T"], lambda: map(grey, pictures()), fps, stamps=stamps, **scales)


def read_lif(path: Path, request: Request, account: Account) -> Source:
    liffile = _library("liffile", path)
    account.taken.append("Leica LIF")
    with liffile.LifFile(path) as file:
        films = [number for number, image in enumerate(file.images) if image.sizes.get("T", 1) > 1] or [0]
        if request.series is None and len(films) == 1:  # snapshots beside it do not count
            index = films[0]
        else:
            index = series_index(request, len(file.images), account)
        image = file.images[index]
        plane, count = _plane(image.sizes, "", request, account), image.sizes["T"]
        rows, columns = list(_picture_axes(image.sizes))
        if rows == "Z":
            account.taken.append(f"a scan from the side, with Z down the picture and {columns} across it")
        steps = {
            axis: abs(values[1] - values[0]) for axis, values in image.coords.items() if axis in ("T", rows, columns)
        }
        stamps = image.timestamps
        if stamps is not None and len(stamps) and len(stamps) % count == 0:  # one for each channel of each frame
            stamps = (stamps - stamps[0]).reshape(count, -1)[:, 0] / np.timedelta64(1, "s")
        else:
            stamps = None

    def pictures() -> Iterator[Array]:
        with liffile.LifFile(path) as file:
            for time in range(count):
                yield file.images[index].frame(T=time, **plane)

    grey = to_grey(next(pictures()), None, account)
    scales = pixel_size(1e6 * steps.get(columns, 0) or None, 1e6 * steps.get(rows, 0) or None, request, account)
    return Source(
        count, lambda: map(grey, pictures()), 1 / steps["T"] if steps.get("T") else None, stamps=stamps, **scales
    )
