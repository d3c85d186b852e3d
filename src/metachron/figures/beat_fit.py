"""The fitted beat over what it was fitted to, and each frame's phase and residual."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron import plot
from metachron.base.display import edits_in_words
from metachron.base.fourier import phase_grid
from metachron.beat.series import Beat
from metachron.plot import style


def _view(ax: Any, beat: Beat, points: pd.DataFrame, view: Any) -> None:
    frames = list(points.groupby("phase"))
    drawn = frames[:: 1 + len(frames) // 33]
    plot.beat(beat, view=view, phases=[phase for phase, _ in drawn], ax=ax)
    for phase, rows in drawn:
        rows, colour = rows.iloc[:: 1 + len(rows) // 30], style.PHASE.to_rgba(phase % (2 * np.pi))
        ax.plot(rows["x"], rows["y"], "o", color=colour, ms=2, mec="0.3", mew=0.2)


def _timing(ax: Any, frames: pd.DataFrame, notes: dict[str, Any]) -> str:
    used = frames.dropna(subset="phase")
    time, cycles = used["frame"].to_numpy(), used["phase"].to_numpy() / (2 * np.pi)
    if "period" not in notes:
        ax.plot(time, cycles, "o", ms=2)
        ax.set(ylabel="phase (cycles)")
        return "Phases as given"
    steady = cycles[0] + (time - time[0]) / notes["period"]
    if np.ptp(cycles) < 6:
        ax.plot(time, steady, color="0.6", lw=0.8, label="at the mean period")
        ax.plot(time, cycles, "o", ms=2, label="frames")
        ax.set(ylabel="phase (cycles)")
        ax.legend()
    else:  # against a steady clock, or the line would hide all detail
        ax.axhline(0, color="0.6", lw=0.8)
        ax.plot(time, cycles - steady, "o", ms=1.2, rasterized=True)
        ax.set(ylabel=f"phase less steady beating\n(cycles, of {np.ptp(cycles):.0f})")
        ax.update_datalim([(time[0], -0.1), (time[0], 0.1)])
        ax.autoscale_view()
    quality = f", quality factor {notes['quality_factor']:.0f}" if notes["quality_factor"] else ""
    return f"Phase from the {notes['phases_from']}: period {notes['period']:.4g}{quality}"


def _residuals(ax: Any, frames: pd.DataFrame) -> str:
    size, top = (2 if len(frames) < 200 else 1.2), max(1, 125 * frames["residual"].max())
    ax.plot(frames["frame"], 100 * frames["residual"], "o", ms=size, rasterized=True)
    ax.set(ylabel="residual (% of the length)", ylim=(0, 1.2 * top))
    if "fault" not in frames:
        return "Residual of each shape"
    marks = {
        "points dropped": (frames["dropped_points"] > 0, "|", style.ORANGE, 1),
        "tip lost": (frames["fault"] == "a lost tip", "v", style.GREEN, 0.93),
        "left out": (frames["phase"].isna(), "x", style.RED, 0.86),
    }
    for name, (chosen, marker, colour, height) in marks.items():
        if chosen.any():
            where = frames["frame"][chosen]
            ax.plot(
                where, np.full(len(where), height * top), marker, color=colour, ms=3, label=f"{name} ({len(where)})"
            )
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper center", ncols=3, borderaxespad=0, handletextpad=0, columnspacing=0.5)
    return f"Residual of each frame; {frames['dropped_points'].sum()} points dropped"


def _edited(part: Any, beat: Beat, fitted: Beat, edits: dict[str, float]) -> None:
    views = ["side"] if beat.handedness == fitted.handedness == "planar" else ["side", "top"]
    lines = fitted.positions(phase_grid(20), np.linspace(0, 1, 80)).transpose(2, 1, 0)
    for ax, view in zip(part.subplots(1, len(views), squeeze=False)[0], views, strict=True):
        ax.plot(lines[1], lines[2] if view == "side" else -lines[0], color="0.8", lw=0.8)
        plot.beat(beat, view=view, ax=ax)  # type: ignore[arg-type]
        style.title(ax, "", f"From the {view}")
    part.suptitle(f"The beat that is used (colours) over the traced one (grey), at even times: {edits_in_words(edits)}")


def draw(beat: Beat, notes: dict[str, Any], traced: pd.DataFrame, frames: pd.DataFrame) -> Figure:
    if "edits" not in notes:
        drawing = style.figure(5.0)
        _fit(drawing, beat, notes, traced, frames)
        return drawing
    drawing, fitted = style.figure(7.7), Beat(np.array(notes["unedited_coefficients"]), beat.length_um)
    upper, lower = drawing.subfigures(2, 1, squeeze=False, height_ratios=[2.7, 5])[:, 0]
    _edited(upper, beat, fitted, notes["edits"])
    _fit(lower, fitted, notes, traced, frames)
    return drawing


def _fit(drawing: Any, beat: Beat, notes: dict[str, Any], traced: pd.DataFrame, frames: pd.DataFrame) -> None:
    views, turn = list(traced["view"].unique()), notes.get("turned_deg", 0)
    upper, lower = drawing.subfigures(2, 1, squeeze=False, height_ratios=[1.35, 1])[:, 0]
    for ax, view, letter in zip(upper.subplots(1, len(views), squeeze=False)[0], views, "ab", strict=False):
        _view(ax, beat.turned(-turn), traced[traced["view"] == view], view)
        style.title(ax, letter, f"From the {view}")
        if turn:
            ax.set(xlabel=f"y (µm), before the beat was turned by {turn:.0f}°")
    timing, residuals = lower.subplots(1, 2, sharex=True)
    style.title(timing, "abc"[len(views)], _timing(timing, frames, notes))
    style.title(residuals, "abcd"[len(views) + 1], _residuals(residuals, frames))
    for ax in (timing, residuals):
        ax.set(xlabel="frame or time, as in the file" if "period" in notes else "given phase (rad)")
    sense = "planar" if beat.handedness == "planar" else f"{beat.handedness} seen from above"
    count = frames["phase"].notna().sum()
    drawing.suptitle(f"Fit (lines) to {count} frames (dots): residual {notes['residual']:.2%} of the length; {sense}")
