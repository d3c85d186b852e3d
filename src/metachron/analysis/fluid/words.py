"""What beating cilia do to the fluid, in words. Each number has its standard error, and no more digits than that
supports. Nothing is said of the sign or the direction of a number that does not stand out from its error."""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from metachron.analysis.fluid.means import Estimate
from metachron.base.display import SIGNIFICANT, capitalised, quoted
from metachron.carpet.mechanics import OUT_OF_RANGE
from metachron.measures.words import rounded

HELD_LAGS = (
    "The cilia's frequencies differ, so their lags would not last. The means are those with the lags held as given."
)
FLUIDS_THRUST = "That thrust is the fluid's. The holder also bears any net force of your force terms."
CARRIED = (
    "The stream carries the body along. Its speeds and the flow around it are given relative to that stream, and only "
    "its path includes the stream."
)
LEFT_THE_RANGE = f"No conclusion is drawn: in the measured time, {OUT_OF_RANGE}"

_NOTABLE_SHARE = 0.001  # of the time, from which on running backwards or the limit of the drive is mentioned
_NOTABLE_ROCKING = 0.01  # the share of the speed or the spin from which on its effect is mentioned


def net_name(name: str, results: Container[str]) -> str:
    """The name of the net speed or spin, which a camera sees. A held body and older `results` have none."""
    return f"net_{name}" if f"net_{name}" in results else name


@dataclass(frozen=True)
class Numbers:
    """The `values` of some results by name, and their standard `errors`."""

    values: Mapping[str, Any]
    errors: Mapping[str, Any]

    @classmethod
    def of_row(cls, row: Mapping[str, Any]) -> "Numbers":
        """In which each number has a column `_error`."""
        return cls(row, {name: row.get(f"{name}_error", np.nan) for name in row})

    def __contains__(self, name: Any) -> bool:
        return pd.notna(self.values.get(name))

    def __getitem__(self, name: str) -> Estimate:
        return Estimate(self.values.get(name, np.nan), self.errors.get(name, np.nan))

    def net(self, name: str) -> str:
        return net_name(name, self)

    def stated(self, name: str) -> str:
        return quoted(*self[name])

    def size(self, name: str) -> str:
        return quoted(abs(self[name].value), self[name].error)

    def vector(self, name: str, unit: str, angle: str) -> str:
        """Its size, and its direction if it has one."""
        if self[name].is_noise or angle not in self:
            return f"{self.stated(name)} {unit}, in no measurable direction"
        return f"{self.stated(name)} {unit} towards {self.stated(angle)}°"


def resolution_in_words(changes: pd.DataFrame) -> str:
    """From the table of a body's results at its own resolution and at another."""
    names = {"net_speed_um_per_s": "speed", "net_spin_rad_per_s": "spin", "thrust_pn": "thrust", "power_pw": "power"}
    rows = changes.set_index("measure")
    resolved = [
        name
        for name in names
        if name in rows.index and abs(rows.loc[name, "value"]) > SIGNIFICANT * rows.loc[name, "error"]
    ]
    parts = [f"the {names[name]} by {rows.loc[name, 'other'] / rows.loc[name, 'value'] - 1:+z.2%}" for name in resolved]
    other = rows.loc["resolution", "other"]
    return f"A body.resolution of {other:.3g} changes {', '.join(parts)}. The errors above leave that out."


def has_left_the_range(numbers: Numbers) -> bool:
    return numbers["out_of_range"].value > 0


def _percent(share: float) -> str:
    return f"{100 * share:.2g}%" if share < 0.1 else f"{share:.0%}"


def beat_caveats(numbers: Numbers) -> Iterator[str]:
    """Of cilia that do not simply go round their traced beat."""
    stalled, backwards, limited = (numbers[name].value for name in ("stalled", "backwards", "bend_limited"))
    if stalled == 1:
        yield "The cilia have stalled: none of them keeps beating."
    elif stalled > 0:
        yield f"Of the cilia, {_percent(stalled)} have stalled. They count in every mean, also in the frequency."
    if backwards > _NOTABLE_SHARE + np.nan_to_num(stalled):  # a stalled cilium is only shaken to and fro
        yield f"A cilium runs backwards {_percent(backwards)} of the time."
    if limited > _NOTABLE_SHARE:
        yield (
            f"For {_percent(limited)} of the time a cilium is bent so far that its drive is cut back. That limit is "
            "an assumption, so compare a run with another mechanics.bend_limit_rad."
        )


def _pumping_and_drag(numbers: Numbers, unit: str, names: tuple[str, str], suffix: str) -> Iterator[str]:
    """The sizes of the two have their `names` with the `suffix`, and their directions with `deg`."""
    pumped, drag = (numbers.vector(f"{name}_{suffix}", unit, f"{name}_deg") for name in names)
    if numbers["stalled"].value != 1:
        yield f"Their strokes pump {pumped}."
    if not numbers[f"{names[1]}_{suffix}"].is_noise:
        yield f"Their drag in the outside flow adds {drag}."


def _transport(numbers: Numbers) -> Iterator[str]:
    in_flow = "drag_flux_per_cilium_um3_per_s" in numbers or "drag_force_pn" in numbers
    in_a_beat = (
        f", or {numbers.stated('transport_per_beat_um')} µm in a beat" if "transport_per_beat_um" in numbers else ""
    )
    yield (
        f"The transport speed just above the cilia{', with the outside flow,' if in_flow else ''} is "
        f"{numbers.vector('transport_um_per_s', 'µm/s', 'transport_deg')}{in_a_beat}. "
        "Directions are anticlockwise from +x."
    )
    if numbers["transport_z_um_per_s"].is_resolved:
        yield f"Along +z the fluid there moves at {numbers.stated('transport_z_um_per_s')} µm/s."
    if "drag_clearance_um_per_s" in numbers:
        yield from _pumping_and_drag(
            numbers, "µm/s over the whole surface", ("pumped_clearance", "drag_clearance"), "um_per_s"
        )
        if numbers["stalled"].value != 1 and not numbers["drag_clearance_um_per_s"].is_noise:
            net = numbers.vector("clearance_um_per_s", "µm/s", "clearance_deg")
            yield f"Together they change the outside flow by {net}."
    elif "clearance_um_per_s" in numbers:
        net = numbers.vector("clearance_um_per_s", "µm/s", "clearance_deg")
        yield f"Averaged over the whole surface, the cilia move the fluid above them at {net}."
    elif "drag_flux_per_cilium_um3_per_s" in numbers:
        yield from _pumping_and_drag(numbers, "µm³/s for each cilium", ("flux", "drag_flux"), "per_cilium_um3_per_s")


def _force(numbers: Numbers, name: str) -> str:
    rise = numbers[f"{name}_elevation_deg"]
    if f"{name}_elevation_deg" in numbers and f"{name}_deg" not in numbers:
        return f"{numbers.stated(f'{name}_pn')} pN along {'+' if rise.value > 0 else '−'}z"
    tilt = f" and {numbers.size(f'{name}_elevation_deg')}° towards {'+' if rise.value > 0 else '−'}z"
    return numbers.vector(f"{name}_pn", "pN", f"{name}_deg") + (tilt if rise.is_resolved else "")


def _open_fluid(numbers: Numbers) -> Iterator[str]:
    yield f"The cilia push the fluid with a mean force of {_force(numbers, 'force')}."
    if "drag_force_pn" in numbers and not numbers["drag_force_pn"].is_noise:
        yield (
            f"Of that, their strokes give {_force(numbers, 'pumped_force')}, and their drag in the stream "
            f"{_force(numbers, 'drag_force')}."
        )


def _holding(numbers: Numbers) -> Iterator[str]:
    yield (
        f"The body is held against a forward thrust of {numbers.stated('thrust_pn')} pN and a torque of "
        f"{numbers.stated('torque_pn_um')} pN·µm about its axis."
    )
    if "drag_thrust_pn" in numbers and not numbers["drag_thrust_pn"].is_noise:
        yield (
            f"Of that thrust, the strokes give {numbers.stated('pumped_thrust_pn')} pN, and the cilia's drag in the "
            f"stream {numbers.stated('drag_thrust_pn')} pN."
        )
    if numbers["side_force_pn"].is_resolved:
        yield f"It is also pushed sideways, with {numbers.vector('side_force_pn', 'pN', 'side_force_deg')} from +x."


def swimming_speed(numbers: Numbers) -> str:
    """What the body does, as a predicate."""
    name = numbers.net("speed_um_per_s")
    speed, stated = numbers[name], numbers.stated(name)
    if speed.is_resolved:
        return f"swims {'forwards' if speed.value > 0 else 'backwards'} at {numbers.size(name)} µm/s"
    if speed.is_noise:
        is_moving = numbers["progress_um_per_s"].is_resolved
        return f"does not swim measurably{' along its own axis' if is_moving else ''} ({stated} µm/s)"
    return f"has a velocity of {stated} µm/s along its own axis"


def _path(numbers: Numbers) -> Iterator[str]:
    handedness, radius = numbers.values["handedness"], numbers["helix_radius_um"]
    if handedness in ("left", "right"):
        yield (
            f"Its path is a {handedness}-handed helix with a radius of {numbers.stated('helix_radius_um')} µm and a "
            f"pitch of {numbers.stated('helix_pitch_um')} µm."
        )
    elif handedness == "mixed":
        yield "The starts do not agree on the shape of its path."
    elif radius.is_resolved:
        yield f"It goes round a circle with a radius of {numbers.stated('helix_radius_um')} µm, and no clear pitch."
    elif numbers["progress_um_per_s"].is_resolved and math.isfinite(radius.error):
        yield "Its path is straight, apart from any curve that the errors or the exact places of its cilia decide."


def _rocking(numbers: Numbers) -> Iterator[str]:
    def matters(name: str) -> bool:
        own, net = numbers[name], numbers[numbers.net(name)]
        return abs(own.value - net.value) > max(_NOTABLE_ROCKING * abs(net.value), 2 * np.hypot(own.error, net.error))

    if matters("speed_um_per_s") or matters("spin_rad_per_s"):
        yield (
            "That is its net motion from beat to beat. It also rocks in each beat, so the means in its own axes "
            f"differ: they are {numbers.stated('speed_um_per_s')} µm/s and {numbers.stated('spin_rad_per_s')} rad/s."
        )


def _swimming(numbers: Numbers) -> Iterator[str]:
    name = numbers.net("spin_rad_per_s")
    spin, progress = numbers[name], numbers["progress_um_per_s"]
    spinning = f"its spin is {numbers.stated(name)} rad/s"
    if spin.is_resolved:
        sense = "anticlockwise" if spin.value > 0 else "clockwise"
        spinning = f"spins at {numbers.size(name)} rad/s, {sense} as seen from the front"
    elif spin.is_noise:
        spinning = f"does not spin measurably ({numbers.stated(name)} rad/s)"
    yield f"The body {swimming_speed(numbers)}, and {spinning}."
    yield from _rocking(numbers)
    yield from _path(numbers)
    if progress.is_resolved:
        yield (
            f"It makes headway at {numbers.stated('progress_um_per_s')} µm/s, with a swimming efficiency of "
            f"{numbers.stated('swimming_efficiency')}."
        )


def effect_in_words(numbers: Numbers) -> Iterator[str]:
    """On the fluid and on a body. A run that is too short for a mean has none."""
    if "transport_um_per_s" in numbers:
        yield from _transport(numbers)
    if "force_pn" in numbers:
        yield from _open_fluid(numbers)
    if "thrust_pn" in numbers:
        yield from _holding(numbers)
    if "swimming_efficiency" in numbers:
        yield from _swimming(numbers)
    if "power_pw" in numbers and numbers["stalled"].value != 1:
        pumps = "pumping_efficiency" in numbers and not numbers["flux_per_cilium_um3_per_s"].is_noise
        pumping = f", at a pumping efficiency of {numbers.stated('pumping_efficiency')}" if pumps else ""
        is_one = numbers["power_pw"].value == numbers["power_per_cilium_pw"].value
        among = numbers["power_pw"].value / numbers["power_per_cilium_pw"].value if not is_one else 1
        each = (
            "" if is_one else f", or {numbers.stated('power_per_cilium_pw')} pW for each of the {among:,.0f} that beat"
        )
        yield f"The cilia give {numbers.stated('power_pw')} pW to the fluid{each}{pumping}."


def beating_in_words(summary: Mapping[str, Any], errors: Mapping[str, Any]) -> Iterator[str]:
    """From those of a `Beating`."""
    numbers = Numbers(summary, errors)
    if has_left_the_range(numbers):
        yield LEFT_THE_RANGE
        return
    if numbers["stalled"].value != 1:
        yield f"The cilia beat at {numbers.stated('frequency_hz')} Hz."
    yield from beat_caveats(numbers)
    yield from effect_in_words(numbers)


def usual_handedness(starts: pd.DataFrame) -> str:
    """That of all starts, or "mixed". So are straight paths among circles."""
    is_one = starts["handedness"].nunique() == (starts["helix_radius_um"] > 0).nunique() == 1
    return starts["handedness"].iloc[0] if is_one else "mixed"


def numbers_of_starts(table: pd.DataFrame, starts: pd.DataFrame) -> Numbers:
    """From a table of each measure's mean and error, and that of the starts behind it."""
    means, errors = (dict(zip(table["measure"], table[column], strict=True)) for column in ("mean", "error"))
    return Numbers(means | ({"handedness": usual_handedness(starts)} if "handedness" in starts else {}), errors)


def _rearward_current(profile: pd.DataFrame, fastest: Any) -> str:
    """Around a swimmer, whose surface drags the nearest fluid along with it."""
    name = "flow_rearward_um_per_s"
    dragged = " That fluid moves forwards with the body." * bool(profile.loc[fastest, f"lab_{name}"] < 0)
    strongest = Numbers.of_row(profile.loc[profile[f"lab_{name}"].idxmax()].to_dict())
    if not strongest[f"lab_{name}"].is_resolved or strongest[f"lab_{name}"].value < 0:
        return dragged
    return (
        f"{dragged} The rearward current is strongest at about {strongest['height_um'].value:.3g} µm, where it runs at "
        f"{strongest.stated(f'lab_{name}')} µm/s, or {strongest.stated(name)} µm/s relative to the body."
    )


def fields_in_words(profile: pd.DataFrame, is_free: bool = False) -> str:
    """From fields/profile.csv, of imposed or free beating. Around a swimmer it is the flow in the lab's frame."""
    if "out_of_range" in profile and profile["out_of_range"].any():
        return "No conclusion is drawn from the flow fields, since the cilia left the range in which the model holds."
    prefix, heights = "lab_" if profile.columns.str.startswith("lab_").any() else "", profile["height_um"]
    flow, error, drift, drift_error = (
        profile.filter(regex=f"^{prefix}{pattern}$").pow(2).sum(axis=1, skipna=False) ** 0.5
        for pattern in ("flow_.*_s", "flow_.*_error", "drift_.*_s", "drift_.*_error")
    )
    fastest, departure = flow.idxmax(), (drift - flow).abs()
    is_fast = flow > 0.95 * flow[fastest]
    where = f"at about {heights[fastest]:.3g} µm above it"
    if is_fast.iloc[-2:].all():
        where = f"from about {heights[is_fast.idxmax()]:.3g} µm above it"
    elif fastest == flow.index[-1]:
        where = f"at {heights[fastest]:.3g} µm above it, where it is still rising"
    setting = ["in the beats that follow the first start"] * is_free + ["relative to the distant fluid"] * bool(prefix)
    subject = ", ".join([*setting, "the mean flow along the surface"])
    words = f"{capitalised(subject)} reaches {quoted(flow[fastest], error[fastest])} µm/s, {where}."
    if "lab_flow_rearward_um_per_s" in profile:
        words += _rearward_current(profile, fastest)
    if not (is_resolved := departure > SIGNIFICANT * drift_error).any():
        return words + " Tracers drift at the mean flow, within its error." * bool(drift_error.notna().all())
    most = departure[is_resolved].idxmax()
    return (
        f"{words} Tracers depart most from the mean flow at {heights[most]:.3g} µm, where they drift at "
        f"{quoted(drift[most], drift_error[most])} µm/s and the mean flow is {quoted(flow[most], error[most])} µm/s."
    )


def wave_map_in_words(table: pd.DataFrame) -> Iterator[str]:
    """From pumping/imposed.csv."""
    waves, formed = table[~table["forms"]], table[table["forms"]]

    def named(row: Any) -> str:
        return "beating in phase" if row["kind"] == "in-phase" else f"{row['kind']}, {row['wavelength_um']:.3g} µm long"

    fastest, best = (waves.loc[waves[name].idxmax()] for name in ("transport_um_per_s", "pumping_efficiency"))
    yield (
        f"The {len(waves)} imposed waves transport at {rounded(waves['transport_um_per_s'].min())} to "
        f"{rounded(fastest['transport_um_per_s'])} µm/s. The fastest is {named(fastest)}, and the most efficient is "
        f"{named(best)}."
    )
    if formed.empty:
        yield "No plane wave with one direction formed by itself, so none is marked."
    for row in formed.to_dict("records"):
        yield (
            f"Imposed, the wave that forms by itself ({named(row)}) has "
            f"{row['transport_um_per_s'] / fastest['transport_um_per_s']:.0%} of the highest transport and "
            f"{row['pumping_efficiency'] / best['pumping_efficiency']:.0%} of the highest efficiency."
        )
