"""Whether a movie file is as long as it says. FFmpeg reads one that was cut short to its end, without a word."""

from pathlib import Path
from typing import BinaryIO

_RIFF, _EBML, _GIF = b"RIFF", b"\x1a\x45\xdf\xa3", b"GIF8"
_SEGMENT = b"\x18\x53\x80\x67"


def _riff_part(head: bytes) -> int | None:
    return 8 + int.from_bytes(head[4:8], "little") if head[:4] == _RIFF else None


def _matroska_part(head: bytes) -> int | None:
    """The zeros that lead its size say how many bytes that has. A size of all ones is unknown, as in a live stream."""
    if head[:4] not in (_EBML, _SEGMENT) or not head[4]:
        return None
    width = 9 - head[4].bit_length()
    unknown = 2 ** (7 * width) - 1
    size = int.from_bytes(head[4 : 4 + width]) & unknown
    return None if size == unknown else 4 + width + size


def _mp4_part(head: bytes) -> int | None:
    size = int.from_bytes(head[:4])
    if size == 1:
        size = int.from_bytes(head[8:16])
    return (
        size
        if head[4:8] in (b"ftyp", b"moov", b"mdat", b"moof", b"free", b"wide", b"sidx", b"uuid") and size >= 8
        else None
    )


def _head(file: BinaryIO, place: int) -> bytes:
    file.seek(place)
    return file.read(16).ljust(16, b"\0")


def is_cut_short(path: Path) -> bool:
    """Each container is a row of parts that begin with their length."""
    size, end = path.stat().st_size, 0
    with path.open("rb") as file:
        kind = _head(file, 0)[:4]
        if kind == _GIF:
            return b";" not in _head(file, max(0, size - 16)).rstrip(b"\0\r\n")[-1:]
        length_of = {_RIFF: _riff_part, _EBML: _matroska_part}.get(kind, _mp4_part)
        while end < size and (length := length_of(_head(file, end))):
            end += length
    return end > size
