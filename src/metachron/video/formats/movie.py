"""AVI, MP4, WebM, GIF and their kin, through FFmpeg."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import av
import numpy as np

from metachron.base.arrays import Array
from metachron.files.account import Account
from metachron.files.damage import Damage
from metachron.video.formats.lengths import is_cut_short
from metachron.video.formats.source import Request, Source, series_index, to_grey

SUFFIXES = (".avi", ".mp4", ".mov", ".m4v", ".mkv", ".webm", ".gif")

# Before its version 19, PyAV refuses tags that are not UTF-8 unless it is told otherwise.
_LENIENT: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
_MIN_DURATION = 0.95  # of the stated one, which is inexact. A shorter movie was cut off.


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    # Only these containers: others, such as playlists, could name further files or hosts.
    options = {"format_whitelist": "avi,mov,matroska,gif"}
    try:
        with path.open("rb") as file, av.open(file, options=options, **_LENIENT) as container:
            yield container
    except OSError as error:
        if error.errno != errno.EINVAL:
            raise
        raise Damage("it points to a place outside itself") from error


def _orientation(frame: Any) -> int:
    """From the display matrix, which maps a stored (x, y) to (a x + c y, b x + d y)."""
    matrix = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return 1
    a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
    if abs(a) >= abs(b):
        return {(False, False): 1, (True, False): 2, (True, True): 3, (False, True): 4}[a < 0, d < 0]
    return {(False, False): 5, (True, False): 6, (True, True): 7, (False, True): 8}[c < 0, b < 0]


def _layout(stream: Any) -> str:
    """That in which no colour and no bit is lost."""
    pixels = stream.codec_context and stream.codec_context.format
    if not pixels:
        raise Damage("its codec or its kind of pixels is not known")
    is_deep = pixels.components[0].bits > 8
    if len(pixels.components) >= 3 or pixels.has_palette:
        return "rgb48le" if is_deep else "rgb24"
    return "gray16le" if is_deep else "gray"


def _shown_frames(stream: Any) -> tuple[Array, Array]:
    """The time in s of each frame that is shown, and whether it is a key frame. The header's count is often another."""
    found: list[tuple[int, bool, bool]] = []
    for packet in stream.container.demux(stream):
        if packet.size and (found or packet.is_keyframe):  # no decoder shows what comes before the first key frame
            time = next(time for time in (packet.pts, packet.dts, len(found)) if time is not None)
            found.append((time, packet.is_keyframe, packet.is_discard))
    if not found:
        raise Damage("it has no frames")
    shown = sorted((time, is_key) for time, is_key, is_cut in found if not is_cut and time >= found[0][0])
    times, is_key = np.array(shown).T
    return times * float(stream.time_base), is_key.astype(bool)


def _stated_seconds(stream: Any) -> float:
    if "DURATION" in stream.metadata:
        return float(np.dot(list(map(float, stream.metadata["DURATION"].split(":"))), [3600, 60, 1]))
    return float((stream.duration or 0) * stream.time_base)


def read_movie(path: Path, request: Request, account: Account) -> Source:
    if is_cut_short(path):
        raise Damage("it is shorter than its header says")
    with _opened(path) as container:
        if not container.streams.video:
            raise Damage("it holds no pictures")
        index = series_index(request, len(container.streams.video), account, default=0)
        stream = container.streams.video[index]
        layout, aspect = _layout(stream), float(stream.sample_aspect_ratio or 1)
        stamps, is_key = _shown_frames(stream)
        if (
            stamps[-1] + 2 * np.diff(stamps).max(initial=1e-3) < _MIN_DURATION * _stated_seconds(stream)
            and len(stamps) > 1
        ):
            raise Damage(f"it ends after {stamps[-1]:.3g} of its {_stated_seconds(stream):.3g} s")
        fps = float(stream.average_rate) if stream.average_rate else None
        account.taken.append(f"a movie in the codec {stream.codec_context.name}")
    with _opened(path) as container:
        orientation = _orientation(next(container.decode(video=index)))

    def pictures() -> Iterator[Array]:
        with _opened(path) as container:
            for frame in container.decode(video=index):
                yield frame.to_ndarray(format=layout)

    grey = to_grey(next(pictures()), request.channel, account)
    key_frames = None if is_key.all() else np.flatnonzero(is_key)
    return Source(len(stamps), lambda: map(grey, pictures()), fps, None, stamps, aspect, orientation, key_frames)
