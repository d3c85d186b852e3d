"""Atomic writes, and stored formats that carry a version."""

import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from metachron.errors import InputError
from metachron.files.text import as_text, as_typed, read_text

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_USERS_TEXT = ("cell", "series", "recording", "beat", "condition", "reference")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch path with the same suffix, which replaces `path` only if the block finishes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_csv(path: Path, table: "pd.DataFrame") -> None:
    """Text stays text in a spreadsheet, and `read_csv` gives it back as it was."""
    texts = {name: table[name].map(_inert) for name in table if table[name].dtype.kind not in "biufc"}
    write_text(path, table.assign(**texts).to_csv(index=False, lineterminator="\n"))


def _inert(value: object) -> object:
    return as_text(value) if isinstance(value, str) else value


def read_csv(path: Path) -> "pd.DataFrame":
    """One of our own tables. Columns that hold users' labels stay text, even if they read like 007 or NA."""
    import pandas as pd

    # Before 3.1, pandas loses a number's last digit unless told not to. Later ones are exact, and drop the option.
    major, minor = map(int, pd.__version__.split(".")[:2])
    exact: dict[str, Any] = {"float_precision": "round_trip"} if (major, minor) < (3, 1) else {}
    table = pd.read_csv(path, dtype=dict.fromkeys(_USERS_TEXT, str), **exact)
    if labels := [name for name in _USERS_TEXT if name in table]:
        table[labels] = pd.read_csv(path, usecols=labels, dtype=str, keep_default_na=False)[labels].map(as_typed)
    return table


def write_json(path: Path, content: dict[str, Any]) -> None:
    stamped = {"format_version": FORMAT_VERSION, **content}
    write_text(path, json.dumps(stamped, indent=1, allow_nan=False, default=lambda value: value.tolist()) + "\n")


def write_arrays(path: Path, **arrays: Any) -> None:
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, format_version=FORMAT_VERSION, **arrays)


def _unstamped(path: Path, content: Any) -> dict[str, Any]:
    if not isinstance(content, dict) or "format_version" not in content:
        raise InputError(f"{path}: the file has no format_version, so Metachron did not write it. Check the path.")
    version = content.pop("format_version")
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: format version {version!r}, but this release reads {FORMAT_VERSION}. Upgrade Metachron."
        )
    return content


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error}). Restore it or make it again.") from None
    return _unstamped(path, content)


def read_arrays(path: Path) -> dict[str, Any]:
    try:
        with np.load(path) as stored:
            content = dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: cannot be read ({error}). Delete it and run again.") from None
    return _unstamped(path, content)
