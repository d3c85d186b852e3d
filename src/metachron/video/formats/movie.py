"""AVI, MP4 and their kin, through FFmpeg."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import av

from metachron.base.arrays import Array
from metachron.files.account import Account
from metachron.video.formats.source import Channel, Source, to_grey

SUFFIXES = (".avi", ".mp4", ".mov", ".m4v", ".mkv")


@contextmanager
def _stream(path: Path) -> Iterator[Any]:
    # Only these containers: others, such as playlists, could name further files or hosts.
    with path.open("rb") as file, av.open(file, options={"format_whitelist": "avi,mov,matroska"}) as container:
        yield container.streams.video[0]


def read_movie(path: Path, channel: Channel, account: Account) -> Source:
    with _stream(path) as stream:
        count = stream.frames or sum(packet.size > 0 for packet in stream.container.demux(stream))
        fps = float(stream.average_rate) if stream.average_rate else None
        is_deep = stream.format.components[0].bits > 8
        has_colours = channel is not None or stream.format.is_rgb or stream.format.has_palette
        layout = "rgb24" if has_colours else "gray16le" if is_deep else "gray"
        account.taken.append(f"a movie in the codec {stream.codec_context.name}")

    def pictures() -> Iterator[Array]:
        with _stream(path) as stream:
            for frame in stream.container.decode(stream):
                yield frame.to_ndarray(format=layout)

    grey = to_grey(next(pictures()), channel, account)
    return Source(count, lambda: map(grey, pictures()), fps)
