"""Collections of named curves: WebPlotDigitizer's exports and projects, ImageJ ROI sets, and the authors' folder."""

import io
import json
import re
import tarfile
import zipfile
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import AliasChoices, AliasPath, BaseModel, Field, ValidationError

from metachron.base.arrays import Array
from metachron.beat.formats.common import VIEWS, Curves, Reading
from metachron.errors import InputError
from metachron.files.containers import reading
from metachron.files.damage import Damage
from metachron.files.tabular import Sheet, column_name
from metachron.files.text import read_text

_DEFAULT_ROI = re.compile(r"(?:(\d{4,})-)?\d{4,}-\d{4,}(?:-\d)?")  # slice (in a stack), y, x


def _frame_in(path: Path, name: str) -> float:
    if name.lower() == "default dataset":  # the next is "Dataset 1"
        return 0
    numbers = re.findall(r"\d+(?:\.\d+)?", name)
    if len(numbers) != 1:
        raise InputError(f"{path}: no single frame number in the name {name!r}. Name curves like 'side 12'.")
    return float(numbers[0])


def _filed(path: Path, names: list[str], lines: list[Array], view: str, frames: list[float] | None = None) -> Curves:
    """Each curve under the view and, unless given, the frame number that its name holds. Empty ones are left out."""
    curves: Curves = {}
    for index, (name, points) in enumerate(zip(names, lines, strict=True)):
        if not len(points):
            continue
        frame = frames[index] if frames else _frame_in(path, name)
        key = (frame, next((word for word in VIEWS if word in name.lower()), view))
        if key in curves:
            raise InputError(
                f"{path}: two curves for frame {frame:g}, {key[1]} view. Put 'side' or 'top' in their names, or keep "
                "one cilium in a file."
            )
        curves[key] = points
    return curves


def read_wpd_table(sheet: Sheet, header: int, view: str) -> Reading:
    """Datasets side by side: a row of names, a row of X, Y pairs, then columns of unequal length."""
    titles, rows, names, lines = sheet.rows[header - 1][1], sheet.body(header + 1), [], []
    for column in range(0, 2 * sum(column_name(cell) == "x" for cell in sheet.rows[header][1]), 2):
        names.append(titles[column] if header and column < len(titles) else "")
        pairs = [
            (line, [*cells[column : column + 2], ""][:2]) for line, cells in rows if any(cells[column : column + 2])
        ]
        what = f"a coordinate of {names[-1]!r}"
        lines.append(np.array([[sheet.number(line, cell, what, gaps=True) for cell in pair] for line, pair in pairs]))
    return Reading(_filed(sheet.path, names, lines, view), "WebPlotDigitizer's datasets, one for each frame")


class _Point(BaseModel):
    x: float = np.nan
    y: float = np.nan
    value: Annotated[list[float], Field(min_length=2)] | None = None


class _Dataset(BaseModel):
    name: str | int
    data: list[_Point]


class _Project(BaseModel):
    datasets: list[_Dataset] = Field(validation_alias=AliasChoices("datasetColl", AliasPath("wpd", "dataSeries")))


def _wpd_in_tar(content: bytes) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        for name in archive.getnames():
            if name.endswith("wpd.json") and (member := archive.extractfile(name)):
                return member.read()
    raise Damage("it holds no wpd.json")


def _wpd_datasets(path: Path, text: str | bytes) -> list[_Dataset]:
    project = json.loads(text)
    if isinstance(project, dict) and "coefficients" in project:
        raise InputError(f"{path}: a beat.json holds coefficients. Set beat.source: fourier, or use read_beat.")
    try:
        return _Project.model_validate(project).datasets
    except ValidationError as error:
        first = error.errors()[0]
        raise Damage(f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from None


def read_wpd_project(path: Path, view: str) -> Reading:
    """Its .json or .tar. Calibrated values are taken where all points have them, and pixels otherwise."""
    with reading(path, "WebPlotDigitizer project", "Save the project again, or export its data as CSV.") as content:
        datasets = _wpd_datasets(path, _wpd_in_tar(content) if path.suffix.lower() == ".tar" else read_text(path))
    calibrated = all(point.value for dataset in datasets for point in dataset.data)
    points = [[(p.value or [])[:2] if calibrated else [p.x, p.y] for p in dataset.data] for dataset in datasets]
    lines = [np.array(line, dtype=float).reshape(len(line), 2) for line in points]
    names = [str(dataset.name) for dataset in datasets]
    return Reading(
        _filed(path, names, lines, view),
        f"WebPlotDigitizer's datasets, {'calibrated' if calibrated else 'in pixels'}",
        y_down=not calibrated,
    )


def read_rois(path: Path, view: str) -> Reading:
    """Line selections. The frame is the ROI's place in the stack, on whichever axis varies, or comes from its name."""
    from roifile import ROI_TYPE, ImagejRoi

    with reading(path, "ImageJ ROI set", "Save it from the ROI Manager.") as content:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = [name for name in archive.namelist() if name.endswith(".roi") and "__MACOSX" not in name]
        rois = [ImagejRoi.frombytes(archive.read(member)) for member in members]
        lines = [np.asarray(roi.coordinates(), dtype=float) for roi in rois]
    names = [roi.name or Path(member).stem for member, roi in zip(members, rois, strict=True)]
    for name, roi in zip(names, rois, strict=True):
        if roi.roitype not in (ROI_TYPE.POLYLINE, ROI_TYPE.FREELINE, ROI_TYPE.POINT):
            raise InputError(f"{path}: the ROI {name!r} is not a line. Use segmented or freehand lines.")
    places = [[float(getattr(roi, axis)) for roi in rois] for axis in ("t_position", "position", "z_position")]
    defaults = [match for name in names if (match := _DEFAULT_ROI.fullmatch(name))]
    if len(defaults) == len(names):
        places += [[float(match[1] or 0) for match in defaults], [float(n + 1) for n in range(len(names))]]
    frames = next((values for values in places if all(values) and len(set(values)) > 1), None)
    return Reading(_filed(path, names, lines, view, frames), "ImageJ's line selections", y_down=True)


def read_authors(folder: Path) -> Reading:
    """x0-F.dat and y0-F.dat hold the side view of frame F, x20-F.dat and z0-F.dat the top view."""
    curves: Curves = {}
    frames = {m[1] for path in folder.iterdir() if (m := re.fullmatch(r"(?:x0|y0|x20|z0)-(\d+)\.dat", path.name))}
    for frame in sorted(frames):
        for view, stems in zip(VIEWS, (("x0", "y0"), ("x20", "z0")), strict=True):
            sheets = [Sheet.read(folder / f"{stem}-{frame}.dat") for stem in stems]
            x, y = ([s.number(line, c, "a coordinate") for line, cells in s.body(0) for c in cells] for s in sheets)
            if len(x) != len(y):
                raise InputError(f"{sheets[0].path} has {len(x)} values, {sheets[1].path.name} {len(y)}. Match them.")
            curves[float(frame), view] = np.column_stack([x, y])
    return Reading(curves, "the authors' folder, with a side and a top view")
