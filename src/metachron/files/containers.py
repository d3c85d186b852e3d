"""Workbooks and files of arrays. Nothing in them is run or unpickled, and what they unpack to is limited."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.text import MAX_FILE_BYTES, read_bytes

WORKBOOKS = (".xlsx", ".xlsm")
ARRAY_FILES = (".npy", ".npz", ".mat")
_MAX_UNPACKED = 4 * MAX_FILE_BYTES


@contextmanager
def reading(path: Path, what: str, remedy: str) -> Iterator[bytes]:
    """The file's content, for other people's readers, which fail in many ways on damaged input."""
    content = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            if zipfile.is_zipfile(io.BytesIO(content)):
                _limit(sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()))
            yield content
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{path}: not a readable {what} ({str(error)[:100]}). {remedy}") from None


def _limit(size: float) -> None:
    if size > _MAX_UNPACKED:
        raise ValueError(f"it unpacks to over {_MAX_UNPACKED // 10**6} MB")


def read_workbook(path: Path) -> dict[str, list[tuple[int, list[str]]]]:
    """Each sheet's non-blank rows with their numbers, as text and of equal length."""
    import openpyxl

    sheets = {}
    with reading(path, "workbook", "Save it as .xlsx or CSV.") as content:
        for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True):
            sheet.reset_dimensions()  # some programs write them wrongly
            cells = (["" if cell is None else str(cell).strip() for cell in row] for row in sheet.values)
            rows = [(number, row) for number, row in enumerate(cells, 1) if any(row)]
            used = sorted({column for _, row in rows for column, cell in enumerate(row) if cell})
            width = used[-1] + 1 if used else 0
            sheets[sheet.title] = [(number, (row + [""] * width)[used[0] : width]) for number, row in rows]
    return sheets


def _matlab(path: Path, content: bytes) -> dict[str, Any]:
    import h5py
    from pymatreader import read_mat
    from scipy.io import whosmat

    if h5py.is_hdf5(path):
        sizes = []
        with h5py.File(path) as file:
            file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
    else:
        sizes = [8 * np.prod(shape, dtype=float) for _, shape, _ in whosmat(io.BytesIO(content))]
    _limit(sum(sizes))
    return read_mat(path)


def _numeric(variables: dict[str, Any]) -> Iterator[tuple[str, Array]]:
    """Fields of structures count as variables. A cell array of vectors becomes a matrix that is padded with NaN."""
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _numeric(value)
        elif isinstance(value, list) and value and all(np.ndim(row) == 1 for row in value):
            longest = max(map(len, value))
            yield name, np.array([[*row, *[np.nan] * (longest - len(row))] for row in value], dtype=float)
        elif isinstance(value, np.ndarray) and value.dtype.names:
            yield from _numeric({field: value[field] for field in value.dtype.names})
        elif isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.size > 1:
            yield name, np.squeeze(value).astype(float)


def read_variables(path: Path) -> dict[str, Array]:
    """The arrays of numbers in a .mat, .npz or .npy file, by their names in lower case."""
    with reading(path, "file of arrays", "Save plain arrays of numbers; pickled objects are not loaded.") as content:
        if path.suffix.lower() == ".mat":
            variables = _matlab(path, content)
        else:
            loaded = np.load(io.BytesIO(content), allow_pickle=False)
            variables = {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
        return {name.lower(): values for name, values in _numeric(variables)}
