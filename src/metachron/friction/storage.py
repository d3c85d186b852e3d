"""Friction tables on disk: our layout, and the one published with the paper."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.fourier import phase_grid, series
from metachron.base.values import Positive, check, checked
from metachron.errors import InputError
from metachron.files.stored import read_json, write_csv, write_json
from metachron.files.tabular import Table, read_table
from metachron.friction.table import MAX_ORDER, FrictionTable

MAX_OFFSETS = 200

_PUBLISHED = re.compile(r"t=(-?\d+\.?\d*)_(-?\d+\.?\d*)_0\.0 a=0_0")
_FLUXES = [f"q{axis}_{mover}" for mover in "ij" for axis in "xy"]


def coefficient_rows(table: FrictionTable) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The contents of self.csv and pairs.csv."""
    n = np.arange(-table.order, table.order + 1)
    d, n1, n2 = (axis.ravel() for axis in np.meshgrid(range(len(table.pairs)), n, n, indexing="ij"))
    dx, dy = np.round(table.offsets_um[d], 9).T + 0.0
    own = pd.DataFrame({"n": n, "coeff": table.own})
    pairs = pd.DataFrame({"dx_um": dx, "dy_um": dy, "n1": n1, "n2": n2, "coeff": table.pairs.ravel()})
    if table.own_flux is not None and table.pair_flux is not None:
        own["qx"], own["qy"] = table.own_flux
        pairs[_FLUXES] = table.pair_flux.transpose(0, 3, 4, 1, 2).reshape(-1, 4)
    return own, pairs


@checked
def write_friction(table: FrictionTable, folder: str | Path) -> None:
    """Write self.csv, pairs.csv and table.json, which `read_friction` and `friction.tables` load."""
    own, pairs = coefficient_rows(table)
    write_csv(Path(folder, "self.csv"), own)
    write_csv(Path(folder, "pairs.csv"), pairs)
    write_json(Path(folder, "table.json"), {"paper_beat": table.paper_beat, "nearest_um": table.nearest_um})


def table_files(folder: Path) -> list[Path]:
    """The files that `read_friction` reads."""
    ours = [folder / name for name in ("self.csv", "pairs.csv", "table.json") if (folder / name).exists()]
    return ours or sorted(folder.glob("t=*/g1[12]_ft.dat"))


def _coefficients(table: Table, indices: list[str], values: list[str], group: Array | None = None) -> Array:
    """A full array (value, group, harmonic, ...) from rows; a series cut short by a lost row is refused."""
    group = np.zeros(len(table.rows), dtype=int) if group is None else group
    harmonics = [table.integers(name, -MAX_ORDER, MAX_ORDER) for name in indices]
    table.refuse_repeats(group, *harmonics)
    order = int(np.abs(harmonics).max())
    full = np.zeros((len(values), group.max() + 1, *[2 * order + 1] * len(indices)))
    if full[0].size != len(group):
        raise InputError(
            f"{table.sheet.path}: {len(group)} rows, but a series of order {order} has {full[0].size}. "
            "List every coefficient, zeros too."
        )
    for column, name in zip(full, values, strict=True):
        column[(group, *[n + order for n in harmonics])] = table.numbers(name)
    return full


def _read_ours(folder: Path) -> dict[str, Any]:
    stamp = read_json(folder / "table.json") if (folder / "table.json").exists() else {}
    own_rows = read_table(folder / "self.csv", ["n", "coeff"])
    pair_rows = read_table(folder / "pairs.csv", ["dx_um", "dy_um", "n1", "n2", "coeff"])
    fluxes = {"qx", "qy"} <= set(own_rows.names) and set(_FLUXES) <= set(pair_rows.names)
    steps = np.column_stack([pair_rows.numbers("dx_um"), pair_rows.numbers("dy_um")])
    upward = (steps[:, 1] > 0) | ((steps[:, 1] == 0) & (steps[:, 0] > 0))
    pair_rows.refuse(~upward, "list one of each ±offset, with dy > 0, or dy = 0 and dx > 0")
    offsets, group = np.unique(steps, axis=0, return_inverse=True)
    if len(offsets) > MAX_OFFSETS:
        raise InputError(f"{folder / 'pairs.csv'}: over the limit of {MAX_OFFSETS} offsets. Keep the strongest.")
    own = _coefficients(own_rows, ["n"], ["coeff"] + ["qx", "qy"] * fluxes)[:, 0]
    pairs = _coefficients(pair_rows, ["n1", "n2"], ["coeff"] + _FLUXES * fluxes, group.ravel())
    parts = {"own": own[0], "offsets_um": offsets, "pairs": pairs[0], "paper_beat": stamp.get("paper_beat") is True}
    parts["nearest_um"] = check(f"{folder / 'table.json'}: nearest_um", stamp.get("nearest_um"), Positive | None)
    if fluxes:
        parts |= {"own_flux": own[1:], "pair_flux": np.moveaxis(pairs[1:].reshape(2, 2, *pairs.shape[1:]), 2, 0)}
    return parts


def _read_published(folder: Path) -> dict[str, Any]:
    found = sorted((float(m[1]), float(m[2]), path) for path in folder.iterdir() if (m := _PUBLISHED.match(path.name)))
    found = [(dx, dy, path) for dx, dy, path in found if (dy, dx) > (0, 0)]
    if not found:
        raise InputError(
            f"{folder}: holds neither self.csv and pairs.csv nor folders like 't=18_0_0.0 a=0_0'. "
            "Point at the friction folder of a run, or at the published tables."
        )
    own = _coefficients(read_table(found[0][2] / "g11_ft.dat", ["n1", "coeff"]), ["n1"], ["coeff"])[0, 0]
    rows = [read_table(path / "g12_ft.dat", ["n1", "n2", "coeff"]) for *_, path in found]
    pairs = [_coefficients(table, ["n1", "n2"], ["coeff"])[0, 0] for table in rows]
    if len({pair.shape for pair in pairs}) > 1:
        raise InputError(f"{folder}: the g12_ft.dat files differ in order. Use tables from one computation.")
    return {
        "own": own,
        "offsets_um": np.array([row[:2] for row in found]),
        "pairs": np.array(pairs),
        "paper_beat": True,
    }


@checked
def read_friction(folder: str | Path) -> FrictionTable:
    """The table in a folder of our layout or the published one."""
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder of friction tables. Check the path.")
    ours = (folder / "self.csv").exists() or (folder / "pairs.csv").exists()
    table = FrictionTable(**(_read_ours(folder) if ours else _read_published(folder)))
    if table.pairs.shape[-1] != len(table.own) or table.order == 0:
        raise InputError(f"{folder}: self and pair friction need the same order, at least 1. Pad with zeros.")
    if series(table.own, phase_grid(256)).min() <= 0:
        raise InputError(f"{folder}: the self-friction Γii is not positive at every phase. Check its coefficients.")
    return table
