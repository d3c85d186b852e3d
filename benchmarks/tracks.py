"""Digitising long videos: noisy, with a phase that diffuses, on one core."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from timing import Result, seconds

from metachron import digitize, read_beat
from metachron.beat.spacecurve import side_view, top_view
from metachron.beat.views import view_rows


def _video(frames: int, both_views: bool) -> float:
    random, beat = np.random.default_rng(1), read_beat("paramecium" if both_views else "fulford-blake", 120)
    curves = beat.positions(np.cumsum(random.normal(0.3, 0.05, frames)), np.linspace(0, 1, 20))
    side, top = (list(view(curves) + random.normal(0, 0.5, (frames, 20, 2))) for view in (side_view, top_view))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "video.csv")
        view_rows(np.arange(frames), side, top if both_views else None).to_csv(path, index=False)
        return seconds(lambda: digitize(path))


def videos() -> Iterator[Result]:
    short = _video(500, False)
    yield "digitize_500_seconds", short, "<= 10"
    yield "digitize_500_two_views_seconds", _video(500, True), "<= 10"
    yield "digitize_5000_over_500", _video(5000, False) / short, "<= 12"
