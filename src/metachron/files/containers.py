"""Archives and files of arrays. Nothing in them is run or unpickled, and what they unpack to is limited."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.damage import Damage, damage_refused
from metachron.files.text import MAX_FILE_BYTES, read_bytes

ARRAY_FILES = (".npy", ".npz", ".mat")
RATE_NAMES = ("fps", "frame_rate", "framerate")  # the only single numbers that are read
_MAX_UNPACKED = 4 * MAX_FILE_BYTES


@contextmanager
def reading(path: Path, what: str, remedy: str) -> Iterator[bytes]:
    """The file's content, for a parser. If that fails on it, the file is refused as no readable `what`."""
    content = read_bytes(path)
    with (
        damage_refused(path, lambda why: f"not a readable {what} ({why}). {remedy}"),
        warnings.catch_warnings(action="ignore"),
    ):
        if zipfile.is_zipfile(io.BytesIO(content)):
            _limit(sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()))
        yield content


def _limit(size: float) -> None:
    if size > _MAX_UNPACKED:
        raise Damage(f"it unpacks to over {_MAX_UNPACKED // 10**6} MB")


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


def _is_vector(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "iuf"


def _numeric(name: str, value: Any, recording: str) -> Iterator[tuple[str, str, Array]]:
    """The arrays in a variable, each with its recording: the structure, or the place in a cell array, that holds it.

    A cell array of vectors is one matrix, which is padded with NaN.
    """
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, dict):
        for field, inner in value.items():
            yield from _numeric(field, inner, f"{recording}.{name}".strip("."))
    elif isinstance(value, list) and value and all(map(_is_vector, value)):
        longest = max(map(len, value))
        yield recording, name, np.array([[*row, *[np.nan] * (longest - len(row))] for row in value], dtype=float)
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            yield from _numeric(name, inner, f"{recording}.{number}".strip("."))
    elif (isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.size > 1) or (
        name.lower() in RATE_NAMES and np.size(value) == 1 and np.asarray(value).dtype.kind in "iuf"
    ):
        yield recording, name, np.squeeze(value).astype(float)


def read_recordings(path: Path) -> dict[str, dict[str, Array]]:
    """The arrays of numbers in a .mat, .npz or .npy file, by recording and by their names in lower case.

    Recordings are told apart only where a name occurs in several. What occurs once, such as the times, is in all.
    """
    with reading(path, "file of arrays", "Save plain arrays of numbers; pickled objects are not loaded.") as content:
        if path.suffix.lower() == ".mat":
            variables = _matlab(path, content)
        else:
            loaded = np.load(io.BytesIO(content), allow_pickle=False)
            variables = {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
        found = [(recording, name.lower(), values) for recording, name, values in _numeric("", variables, "")]
    counts = Counter(name for _, name, _ in found)
    shared = {name: values for _, name, values in found if counts[name] == 1}
    recordings: dict[str, dict[str, Array]] = {}
    for recording, name, values in found:
        if counts[name] > 1:
            if name in recordings.setdefault(recording, dict(shared)):
                raise InputError(f"{path}: two variables are named {name!r} but for their case. Keep one.")
            recordings[recording][name] = values
    return recordings or {"": shared}
