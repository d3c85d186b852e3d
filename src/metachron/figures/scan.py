"""The dominant wave against the scanned key."""

import math
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from metachron.analysis.fluid.words import net_name
from metachron.analysis.tissue.report import NO_DIAGNOSIS, is_about_defects
from metachron.base.display import key_label, with_key_labels
from metachron.figures.scan_map import draw_map
from metachron.measures.naming import either_kind
from metachron.plot import panels, style

PANELS = {
    "direction_deg": ("Direction, anticlockwise from the stroke", "angle (degrees)"),
    "wavelength_um": ("Wavelength", "wavelength (µm)"),
    "fraction": ("Basin share", "fraction"),
    "tau": ("Relaxation time", "$τ/T_0$"),
}
FEEDING_PANELS = {
    "flow_rate_um3_per_s": ("Net flow into the mouth", "rate (µm³/s)"),
    "tracer_rate_um3_per_s": ("Tracers that reach the mouth", "rate (µm³/s)"),
}
TISSUE_PANELS = {name: PANELS[name] for name in ("direction_deg", "wavelength_um")} | {
    "order": ("Order as one plane wave", "√S at its peak"),
    "local_order": ("Local order", "median over the cilia"),
    "frequency_hz": ("Frequency", "frequency (Hz)"),
    "entrained": ("Cilia that keep step with the flow", "fraction"),
    "transport_um_per_s": ("Transport", "speed (µm/s)"),
    "transport_deg": ("Direction of the transport", "angle from +x (degrees)"),
    "pumped_clearance_um_per_s": ("Pumping, without the flow and its drag", "speed (µm/s)"),
    "speed_um_per_s": ("Swimming", "speed (µm/s)"),
    "thrust_pn": ("Thrust on the held body", "force (pN)"),
    **FEEDING_PANELS,
}
IMPOSED_PANELS = {
    "transport_per_beat_um": ("Transport just above the cilia", "distance in a beat (µm)"),
    "clearance_per_beat_um": ("Transport over the whole surface", "distance in a beat (µm)"),
    "transport_deg": TISSUE_PANELS["transport_deg"],
    "pumped_clearance_um_per_s": TISSUE_PANELS["pumped_clearance_um_per_s"],
    "force_pn": ("Force on the fluid", "force (pN)"),
    "speed_um_per_s": ("Swimming", "speed (µm/s)"),
    "spin_rad_per_s": ("Spin", "angular speed (rad/s)"),
    "thrust_pn": TISSUE_PANELS["thrust_pn"],
    "torque_pn_um": ("Torque on the held body", "torque (pN·µm)"),
    "power_per_cilium_pw": ("Power of each cilium", "P (pW)"),
    "pumping_efficiency": ("Pumping efficiency", "$μQ^2/L^3P$"),
    "swimming_efficiency": ("Swimming efficiency", "towing power / P"),
    **FEEDING_PANELS,
}
_SIGNED = ("transport_um_per_s", "transport_per_beat_um")
# These axes need not start at 0.
_FREE_AXES = (
    "frequency_hz",
    "speed_um_per_s",
    "spin_rad_per_s",
    "thrust_pn",
    "torque_pn_um",
    "transport_deg",
    "flow_rate_um3_per_s",
)


def _left_out(table: pd.DataFrame) -> list[str]:
    """A held body does not swim, and only an outside flow can turn the transport round."""
    has_flow = any(name in table for name in ("drag_flux_per_cilium_um3_per_s", "drag_force_pn"))
    return ["speed_um_per_s", "spin_rad_per_s"] * ("thrust_pn" in table) + ["transport_deg"] * (not has_flow)


def _points_with(table: pd.DataFrame, name: str, over: float) -> pd.Series:
    return table.get(name, 0 * table["value"]) > over


def _within_range(table: pd.DataFrame, shown: Iterable[str]) -> pd.DataFrame:
    """Without the results of points at which the cilia left the range in which the model holds, and without the order
    of cilia that have stalled."""
    has_left, stalled = _points_with(table, "out_of_range", 0), _points_with(table, "stalled", 0.5)
    table = table.assign(**{name: table[name].mask(stalled) for name in ("order", "local_order") if name in table})
    return table.assign(**{name: table[name].mask(has_left) for name in shown})


def _signed(table: pd.DataFrame, shown: dict[str, tuple[str, str]]) -> tuple[pd.DataFrame, dict[str, tuple[str, str]]]:
    """An outside flow can reverse the transport, so that is drawn along the way in which the cilia mostly pump."""
    pumping = np.angle(np.nansum(np.exp(1j * np.radians(table["flux_deg"].to_numpy(float)))))
    along = np.cos(np.radians(table["transport_deg"]) - pumping).fillna(1)
    names = [name for name in _SIGNED if name in shown]
    titles = {
        name: (
            f"Transport towards {np.degrees(pumping):z.0f}°, as the cilia pump",
            shown[name][1].replace("speed", "velocity"),
        )
        for name in names
    }
    return table.assign(**{name: table[name] * along for name in names}), shown | titles


def _caption(table: pd.DataFrame, of_tissue: bool) -> str:
    if "kind" not in table:
        draws = table["trajectories"].max()
        return "Imposed beating in a Newtonian fluid, with no mucus" + (
            f"; mean and standard error of {draws} draws" if draws > 1 else ""
        )
    starts = f"{table['trajectories'].min():.0f} start{'s' * int(table['trajectories'].min() > 1)} at each value"
    without = table.loc[table["waves" if of_tissue else "fraction"] == 0, "value"]
    missing = f"; none reached a wave at {', '.join(f'{value:g}' for value in without)}" if len(without) else ""
    if missing and "series" in table:
        missing = "; a gap has no travelling wave"
    if "refused" in table and len(refused := table.loc[table["refused"].notna(), "value"].unique()):
        missing += f";\nthe model does not hold at {', '.join(f'{value:g}' for value in refused)}"
    if len(stalled := table.loc[_points_with(table, "stalled", 0.5), "value"].unique()):
        missing += f";\nthe cilia stall at {', '.join(f'{value:g}' for value in stalled)}"
    if "power_pw_error" in table and len(short := table.loc[table["frequency_hz_error"].isna(), "value"].unique()):
        missing += f";\nno error is known at {', '.join(f'{value:g}' for value in short)}"
    if _points_with(table, "out_of_range", 0).any():
        missing += ";\npoints at which the cilia left the model's range are not drawn"
    if of_tissue:
        return f"{starts}{missing}.\n(a) and (b) show each start, and the others their mean and its standard error."
    return f"The dominant wave of {starts}{missing}"


def _mark_ties(ax: Any, rows: pd.DataFrame) -> None:
    """A wave with no one direction has no point, so its kind is written at its value."""
    for value, tied in rows[rows["tied_directions"].notna()].groupby("value"):
        text, place = either_kind(tied["kind"]), ax.get_xaxis_transform()
        ax.text(value, 0.5, text, transform=place, rotation=90, ha="center", va="center", color="0.4", fontsize=6)
    ax.set_ylim(-190, 190)
    ax.set_yticks(range(-180, 181, 90))


def draw(
    table: pd.DataFrame,
    measured: Sequence[Any] = (),
    starts: pd.DataFrame | None = None,
    checks: pd.DataFrame | None = None,
) -> Figure:
    """Each of the `measured` points has a label, a value, a wavelength_um and a direction_deg.

    A tissue's `starts` may reach unlike waves, so each is drawn.
    """
    if "second_key" in table and "series" not in table:
        return draw_map(table, checks)
    of_tissue = "local_order" in table
    known = TISSUE_PANELS if of_tissue else PANELS if "kind" in table else IMPOSED_PANELS
    shown = {name: labels for name, labels in known.items() if name in table and name not in _left_out(table)}
    shown = {net_name(name, table): labels for name, labels in shown.items()}
    table = _within_range(table, shown)
    if "transport_deg" in shown and "flux_deg" in table:
        table, shown = _signed(table, shown)
    drawing = style.figure(2.1 * math.ceil(len(shown) / 2))
    axes = drawing.subplots(math.ceil(len(shown) / 2), 2, sharex=True, squeeze=False)
    if len(shown) % 2:
        axes[-1, -1].set_visible(False)
    curves = list(table.groupby("series", sort=False)) if "series" in table else [("", table)]
    for ax, letter, column in zip(axes.ravel(), "abcdefghijklmn", shown, strict=False):
        for (name, rows), marker in zip(curves, cycle("os^vDP")):
            label = style.plain(with_key_labels(name))
            look = {"marker": marker, "mfc": "none" if len(curves) > 1 else None, "label": label}
            if starts is not None and column in ("direction_deg", "wavelength_um"):
                each = starts[starts["series"] == name] if "series" in starts else starts
                ax.plot(each["value"], each[column], ls="none", **look)
            else:
                errors = rows.get("error" if column == "fraction" else f"{column}_error")
                ax.errorbar(rows["value"], rows[column].where(np.isfinite(rows[column])), errors, **look)
        if column in ("direction_deg", "wavelength_um"):
            for point, marker in zip(measured, "*D^vs" * 2, strict=False):
                label = style.plain(point.label)
                ax.plot(point.value, getattr(point, column), marker, color=style.RED, ms=6, label=label)
        if column == "direction_deg":
            _mark_ties(ax, table if starts is None else starts)
        elif column in _SIGNED and table[column].min() < 0:
            ax.axhline(0, color="0.7", lw=0.5)
        elif column.removeprefix("net_") not in _FREE_AXES:
            is_share = column in ("fraction", "order", "local_order", "entrained")
            ax.set_ylim(0, 1.05 if is_share else 1.1 * ax.get_ylim()[1])
        if table[column].isna().all() and column != "direction_deg":
            ax.set_yticks([])
        ax.set_ylabel(shown[column][1])
        style.title(ax, letter, shown[column][0])
    for ax in axes[-1]:
        ax.set_xlabel(key_label(table["key"].iloc[0]))
        if 0 < 6 * table["value"].min() < table["value"].max():
            ax.set_xscale("log")
            panels.plain_log_ticks(ax.xaxis)
    if measured or "series" in table:
        drawing.legend(*axes[0, 1].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    caption = _caption(table, of_tissue) + ("\n" + NO_DIAGNOSIS) * is_about_defects(table)
    if checks is not None and len(made := checks.dropna(subset="verdict")):
        caption += ".\nThe exact model at " + "; at ".join(f"{row.value:g}: {row.verdict}" for row in made.itertuples())
    drawing.suptitle(caption)
    return drawing
