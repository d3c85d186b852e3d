"""The directions of the strokes in a tissue's table, in degrees anticlockwise from +x as the image is seen."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from metachron.base.arrays import Array, wrap
from metachron.base.values import Finite
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.files.tabular import column_name
from metachron.geometry.table.columns import Column
from metachron.geometry.table.header import Header
from metachron.geometry.table.rows import Rows

AngleSense = Literal["auto", "anticlockwise", "clockwise"]
Towards = Literal["as-given"] | Finite

_PLAIN_NAMES = ("stroke", "angle", "direction", "stroke_angle", "stroke_direction", "beat_direction")


@dataclass(frozen=True)
class AngleOptions:
    """The config keys angle_unit, angle_zero_deg, angle_sense and stroke_towards_deg under `tissue`."""

    unit: str
    zero_deg: float | None
    sense: str
    towards_deg: str | float | None


def _is_ellipse(header: Header, column: Column) -> bool:
    """Whether the column is the axis of a shape, which has no head or tail."""
    of_fiji = column.key in ("angle", "feret_angle") and (header.has("major") or header.has("feret"))
    return of_fiji or header.ellipse_tool(column) is not None


def stroke_columns(header: Header, account: Account) -> list[Column]:
    """None, the one of the angles, or the two of a vector. Any other that looks like a direction is asked about."""
    alike = header.looking_like("direction")
    chosen = header.with_role("stroke", "stroke_deg", "stroke_rad") or header.with_role("stroke_x") + header.with_role(
        "stroke_y"
    )
    chosen = chosen or [column for column in alike if column.key == "stroke" and column.unit in ("deg", "rad")]
    if not chosen and len(alike) == 1 and alike[0].key in _PLAIN_NAMES and alike[0].unit in ("deg", "rad"):
        chosen = alike
    if not chosen and alike:
        name = alike[0].name
        raise InputError(
            f"{account.path}: {listed(column.name for column in alike)} could be the stroke's direction. Set "
            f"tissue.columns: {{{name!r}: stroke}}, with tissue.angle_unit: deg or rad; for a vector's two columns, "
            f"stroke_x and stroke_y. If none is, set {{{name!r}: ignore}} for each; a * in a name stands for any text."
        )
    roles = [column.role for column in chosen]
    if chosen and roles != ["stroke_x", "stroke_y"] and (len(chosen) > 1 or roles[0] in ("stroke_x", "stroke_y")):
        raise InputError(
            f"{account.path}: the stroke needs one column of angles, or stroke_x and stroke_y, not "
            f"{listed(column.name for column in chosen)}. Correct tissue.columns, or remove a repeated column."
        )
    if others := [column.name for column in alike if column not in chosen]:
        account.warn(
            f"the stroke is {chosen[0].name!r}, so {listed(others)} was not read. tissue.columns can change that."
        )
    return chosen


def in_degrees(values: Array, column: Column, header: Header, given_unit: str, account: Account) -> tuple[Array, str]:
    largest = np.abs(values).max()
    unit = column.unit if given_unit == "auto" else given_unit
    if unit not in ("deg", "rad"):
        tool = header.ellipse_tool(column)
        unit = "deg" if largest > 2 * np.pi + 1e-3 else tool.axis_unit if tool else None
    if unit is None or (unit == "rad" and largest > 4 * np.pi and given_unit == "auto"):
        raise InputError(
            f"{account.path}: the angles in {column.name!r} reach {largest:g}, and could be degrees or radians. Set "
            "tissue.angle_unit to deg or rad."
        )
    if unit == "deg" and given_unit == "auto" and 0 < largest <= 2 * np.pi + 1e-3 and (values % 1).any():
        account.warn(
            f"the angles in {column.name!r} were read as degrees, but look like radians: none is over {largest:.3g}. "
            "Set tissue.angle_unit to rad, or to deg."
        )
    return (np.degrees(values), "radians") if unit == "rad" else (values, "degrees")


def _towards(strokes: Array, column: Column, header: Header, options: AngleOptions, account: Account) -> Array:
    """An axis is turned into the direction along it that is nearer to tissue.stroke_towards_deg."""
    if options.towards_deg == "as-given":
        return strokes
    if options.towards_deg is not None:
        towards = float(options.towards_deg)
        away = np.abs(wrap(np.radians(strokes - towards)))
        if (across := np.sum(np.abs(away - np.pi / 2) < np.radians(5))) > 0:
            account.warn(
                f"{across} axes lie within 5° of right angles to tissue.stroke_towards_deg, so their sense is unsure."
            )
        account.taken.append(f"as axes, each in the sense nearer to {towards:g}°")
        return np.where(away > np.pi / 2, np.degrees(wrap(np.radians(strokes + 180))), strokes)
    as_directions, as_axes = (np.mean(np.exp(1j * turns * np.radians(strokes))) for turns in (1, 2))
    is_opposed = abs(as_axes) > 0.6 and abs(as_directions) < 0.7 * abs(as_axes) and np.ptp(strokes) <= 180
    line = round(np.degrees(np.angle(as_axes)) / 2)
    remedy = (
        f"Set tissue.stroke_towards_deg to the stroke's rough direction, such as {line} or {line + 180} (anticlockwise "
        "from +x, as the image is seen), or to as-given if they are directions."
    )
    if _is_ellipse(header, column) or (is_opposed and column_name(column.title) != "stroke_deg"):
        raise InputError(
            f"{account.path}: the angles in {column.name!r} seem to be axes, which have no head or tail. {remedy}"
        )
    if is_opposed:
        account.warn(f"the strokes lie along one line but oppose each other, as axes would. {remedy}")
    return strokes


def read_strokes(
    rows: Rows, header: Header, columns: list[Column], y_sign: int, options: AngleOptions, account: Account
) -> Array:
    """`y_sign` is −1 if the table's y points down, which matters to a vector."""
    if len(columns) == 2:
        along_x, along_y = (rows.numbers(column) for column in columns)
        if not (lengths := np.hypot(along_x, along_y)).all():
            raise InputError(
                f"{account.path}, line {rows.lines[lengths.argmin()]}: the stroke's vector is zero. "
                "Give it a direction, or remove the row."
            )
        account.taken.append(f"the stroke from the vector {columns[0].name!r}, {columns[1].name!r}")
        strokes = np.degrees(np.arctan2(y_sign * along_y, along_x))
        return _towards(strokes, columns[0], header, options, account)
    column = columns[0]
    angles, unit = in_degrees(rows.numbers(column), column, header, options.unit, account)
    tool = header.ellipse_tool(column)
    zero = options.zero_deg if options.zero_deg is not None else tool.axis_zero_deg if tool else 0.0
    is_clockwise = options.sense == "clockwise" or (options.sense == "auto" and tool is not None and tool.is_clockwise)
    sense = "clockwise" if is_clockwise else "anticlockwise"
    meaning = f"{sense} from {'+x' if zero == 0 else f'{zero:g}°'} as the image is seen"
    account.taken.append(f"the stroke from {column.name!r} in {unit}, {meaning}")
    is_known = (
        column.key == "stroke" or _is_ellipse(header, column) or options.sense != "auto" or options.zero_deg is not None
    )
    if not is_known:
        account.warn(
            f"{column.name!r} was taken to run {meaning}. tissue.angle_zero_deg and tissue.angle_sense say otherwise."
        )
    return _towards(zero + (-angles if sense == "clockwise" else angles), column, header, options, account)
