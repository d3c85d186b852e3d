"""Telling the user what was mended or left out."""

import warnings
from collections.abc import Iterable
from pathlib import Path

_NAMED = 12


def say(path: Path, text: str) -> None:
    warnings.warn(f"{path}: {text}", stacklevel=3)


def named_frames(frames: Iterable[float]) -> str:
    names = [f"{frame:g}" for frame in sorted(frames)]
    more = f" and {len(names) - _NAMED} more (beat/frames.csv of a run lists all)" if len(names) > _NAMED else ""
    return f"frame{'s' if len(names) > 1 else ''} {', '.join(names[:_NAMED])}{more}"
