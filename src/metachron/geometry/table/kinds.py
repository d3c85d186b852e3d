"""A table's columns that name each cilium's beat, and that say whether it is motile."""

import numpy as np

from metachron.base.arrays import Array
from metachron.errors import InputError
from metachron.files.account import Account, listed
from metachron.files.numbers import is_number
from metachron.geometry.kinds import IMMOTILE, MAIN, MAX_BEATS
from metachron.geometry.table.columns import Column
from metachron.geometry.table.header import Header
from metachron.geometry.table.rows import Rows

_NAMES = {
    "beat": ("beat", "beat_name", "beat_type", "beat_pattern"),
    "motile": ("motile", "is_motile", "motility", "beating", "is_beating"),
    "immotile": ("immotile", "is_immotile"),
}
_YES, _NO = {"1", "1.0", "1,0", "yes", "y", "true", "wahr"}, {"0", "0.0", "0,0", "no", "n", "false", "falsch"}
_STILL = {IMMOTILE, "non-motile", "nonmotile", "non motile"}


def kind_columns(header: Header) -> dict[str, Column]:
    """By their roles. One that the user has named goes before one that only has a usual title."""
    found = {}
    for role, names in _NAMES.items():
        usual = [one for one in header.columns if one.role is None and one.key in names and not one.own_unit]
        if columns := header.with_role(role) or usual:
            found[role] = columns[0]
    return found


def _says_immotile(text: str, role: str) -> bool | None:
    if text in _STILL or text == "motile":
        return text in _STILL
    return (text in _YES) == (role == "immotile") if text in _YES | _NO else None


def _immotile(rows: Rows, column: Column, role: str, account: Account) -> Array:
    answers = [_says_immotile(text.strip().lower(), role) for text in rows.texts(column)]
    if None not in answers:
        account.taken.append(f"{sum(map(bool, answers)):,} immotile rows from {column.name!r}")
        return np.array(answers)
    row = answers.index(None)
    problem = f"{column.name!r} has {rows.texts(column)[row]!r} in line {rows.lines[row]}, which is neither yes nor no"
    if column.role or answers.count(None) < len(answers) / 2:
        raise InputError(
            f"{account.path}: {problem}. Write yes or no, or 1 or 0, in every row; or set the column to ignore in "
            "tissue.columns."
        )
    account.unread.append(column.name)
    account.warn(f"{problem}, so that column was not read. To use it, write yes or no in every row.")
    return np.zeros(len(rows), dtype=bool)


def _beat_names(rows: Rows, column: Column, account: Account) -> Array | None:
    names = [text.strip() or MAIN for text in rows.texts(column)]
    names = [IMMOTILE if name.lower() in _STILL else name for name in names]
    distinct = sorted(set(names))
    if len(set(distinct) - {IMMOTILE}) <= MAX_BEATS:
        account.taken.append(f"the beats {listed(distinct)} from {column.name!r}")
        return np.array(names)
    problem = f"{column.name!r} has {len(distinct)} different values, and there can be at most {MAX_BEATS} beats"
    if column.role:
        raise InputError(f"{account.path}: {problem}. Group the cilia into fewer.")
    remedy = "If it is the frequency, name it in tissue.columns." if all(map(is_number, distinct)) else ""
    account.warn(f"{problem}, so that column was not read. {remedy}".strip())
    return None


def read_kinds(rows: Rows, columns: dict[str, Column], account: Account) -> tuple[Array | None, Array]:
    """Each row's beat if the table names any, and which rows it calls immotile."""
    names = _beat_names(rows, columns["beat"], account) if "beat" in columns else None
    is_immotile = np.zeros(len(rows), dtype=bool) if names is None else names == IMMOTILE
    for role in ("motile", "immotile"):
        if role in columns:
            is_immotile |= _immotile(rows, columns[role], role, account)
    return names, is_immotile
