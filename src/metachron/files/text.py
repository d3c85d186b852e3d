"""Decoding of users' text files, in the one place that reads them."""

import codecs
import re
from pathlib import Path

from metachron.errors import InputError

MAX_FILE_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """The file's content, unless it is missing or over the size limit."""
    try:
        if not path.is_file():
            found = "a folder or device, not a file" if path.exists() else "no such file"
            raise InputError(f"{path}: {found}. Check the path; a relative one starts from the folder you run in.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB. Thin out the data.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and its permissions.") from None


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 3 else "utf-8"


def read_text(path: Path, legacy: bool = False) -> str:
    """UTF-8, -16 or -32 text with plain newlines.

    With `legacy`, other code pages are read as Latin-1. That is safe for tables, where only digits carry meaning.
    """
    data = read_bytes(path)
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if not legacy:
            line = data[: error.start].count(b"\n") + 1
            raise InputError(f"{path}, line {line}: not UTF-8 or UTF-16 text. Save it as UTF-8.") from None
        text = data.decode("latin-1")
    if "\0" in text:
        raise InputError(f"{path}: a binary file, not text. Export it as plain text (CSV for a spreadsheet).")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
