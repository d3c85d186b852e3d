"""Many recordings in one run: their configs and their folders."""

import glob
import os
import re
from pathlib import Path

from metachron.errors import InputError
from metachron.files.text import starting_folder
from metachron.pipeline.config import Config
from metachron.pipeline.fingerprints import digest
from metachron.pipeline.places import user_path

MAX_RECORDINGS = 1000


def _is_pattern(text: str) -> bool:
    return bool(re.search(r"[*?[]", text)) and not user_path(text).exists()


def has_many(config: Config) -> bool:
    path = config.video.path
    return isinstance(path, list) or (path is not None and _is_pattern(path))


def _matches(text: str) -> list[str]:
    if not _is_pattern(text):
        return [text]
    found = glob.glob(str(user_path(text)), recursive=True)  # noqa: PTH207, which takes no absolute pattern
    if not found:
        raise InputError(f"video.path: no file matches {text!r}. Check the pattern.{starting_folder(user_path(text))}")
    # So that recording 2 comes before recording 10.
    return sorted(found, key=lambda path: re.sub(r"\d+", lambda number: number[0].zfill(20), path))


def recordings(config: Config) -> dict[str, Config]:
    """The config of each recording, by the name of its folder; none if video.path names a single one."""
    if not has_many(config):
        return {}
    given = config.video.path if isinstance(config.video.path, list) else [config.video.path or ""]
    paths = [path for text in given for path in _matches(text)]
    if len(paths) > MAX_RECORDINGS:
        raise InputError(
            f"video.path: names {len(paths):,} recordings, over the limit of {MAX_RECORDINGS:,}. If they are the "
            "frames of one, name their folder."
        )
    configs = {}
    for path in paths:
        name = re.sub(r"[^A-Za-z0-9_-]+", "_", Path(path).stem)[:40]
        video = config.video.model_copy(update={"path": path})
        configs[f"{name}-{digest(os.fsencode(path))[:6]}"] = config.model_copy(update={"video": video})
    return configs
