"""Decoding of users' text files, in the one place that reads them."""

import codecs
import re
from pathlib import Path

from metachron.errors import InputError

MAX_FILE_BYTES = 50_000_000

_LIVE = re.compile(r"'*[\s]*[=+@-]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def starting_folder(path: Path) -> str:
    """For the message about a missing file. Snakemake's `--directory` makes it another than the user's own folder."""
    return "" if path.is_absolute() else f" A relative path starts from {Path.cwd()}."


def read_bytes(path: Path) -> bytes:
    """The file's content, unless it is missing or over the size limit."""
    try:
        if not path.is_file():
            found = "a folder or device, not a file" if path.exists() else "no such file"
            raise InputError(f"{path}: {found}. Check the path.{starting_folder(path)}")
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


def _plain(path: Path, text: str) -> str:
    if "\0" in text:
        raise InputError(f"{path}: a binary file, not text. Export it as plain text (CSV for a spreadsheet).")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    """UTF-8, -16 or -32 text with plain newlines."""
    data = read_bytes(path)
    try:
        return _plain(path, data.decode(_encoding(data)))
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: not UTF-8 or UTF-16 text. Save it as UTF-8.") from None


def decode_table(path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """The same, or else text in a code page, and whether that was guessed to be Windows-1252."""
    data = read_bytes(path)
    try:
        return _plain(path, data.decode(encoding or _encoding(data))), False
    except (UnicodeError, LookupError):
        if encoding is not None:
            raise InputError(
                f"{path}: not text in the encoding {encoding!r}. Name its code page, such as cp1251."
            ) from None
        return _plain(path, data.decode("cp1252", errors="replace")), True


def as_text(cell: str) -> str:
    """A spreadsheet takes a cell that starts with = + - or @ for a formula, unless an apostrophe stands before it."""
    return f"'{cell}" if _LIVE.match(cell) else cell


def as_typed(cell: str) -> str:
    """The inverse of `as_text`."""
    return cell[1:] if cell.startswith("'") and _LIVE.match(cell) else cell
