"""Reading a user's friction tables: our layout, and the one published with the paper."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from metachron.base.arrays import Array, rms
from metachron.base.fourier import order_of, phase_grid, series
from metachron.base.values import Positive, check, checked
from metachron.errors import InputError
from metachron.files.account import Account
from metachron.files.stored import read_json
from metachron.files.tabular import Table, read_table
from metachron.files.text import starting_folder
from metachron.friction.stored import FLUXES, flux_parts
from metachron.friction.table import MAX_ORDER, FrictionTable
from metachron.geometry.bravais import Bravais

MAX_OFFSETS = 200

_PUBLISHED = re.compile(r"t=(-?\d+\.?\d*)_(-?\d+\.?\d*)_0\.0 a=0_0")
_PARAMECIUM_OWN = (-24, -20, -205, 47, 527, -190, -82, 61, -25)  # Γii of our own default run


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
    fluxes = {"qx", "qy"} <= set(own_rows.names) and set(FLUXES) <= set(pair_rows.names)
    steps = np.column_stack([pair_rows.numbers("dx_um"), pair_rows.numbers("dy_um")])
    upward = (steps[:, 1] > 0) | ((steps[:, 1] == 0) & (steps[:, 0] > 0))
    pair_rows.refuse(~upward, "list one of each ±offset, with dy > 0, or dy = 0 and dx > 0")
    offsets, group = np.unique(steps, axis=0, return_inverse=True)
    if len(offsets) > MAX_OFFSETS:
        raise InputError(
            f"{folder / 'pairs.csv'}: the table is over the limit of {MAX_OFFSETS} offsets. Keep only the strongest "
            "couplings."
        )
    own = _coefficients(own_rows, ["n"], ["coeff", "qx", "qy"] if fluxes else ["coeff"])[:, 0]
    pairs = _coefficients(pair_rows, ["n1", "n2"], ["coeff", *FLUXES] if fluxes else ["coeff"], group.ravel())
    parts = {"own": own[0], "offsets_um": offsets, "pairs": pairs[0], "paper_beat": stamp.get("paper_beat") is True}
    for name in ("nearest_um", "frequency_hz"):
        parts[name] = check(f"{folder / 'table.json'}: {name}", stamp.get(name), Positive | None)
    if fluxes:
        parts |= flux_parts(own[1:], pairs[1:])
    return parts


def _on_lattice(
    folder: Path, found: dict[tuple[float, float], Path], lattice: Bravais
) -> dict[tuple[float, float], Path]:
    """A published folder may hold the offsets of several lattices. Those of this one, if its nearest are all there."""
    offsets, fits = lattice.nearest_points(np.array(list(found)))
    if fits.all() or not np.all(offsets[fits][:, None] == lattice.nearest, axis=-1).any(axis=0).all():
        return found
    left = ", ".join(f"({dx:g}, {dy:g})" for (dx, dy), fit in zip(found, fits, strict=True) if not fit)
    warnings.warn(f"{folder}: the offsets {left} µm are not on this lattice, and were left out.", stacklevel=2)
    return {offset: path for (offset, path), fit in zip(found.items(), fits, strict=True) if fit}


def _published_own(path: Path) -> Array:
    """Older files give Γii(φi, φj), of which we take the mean over the neighbour's phase."""
    table = read_table(path, ["n1", "coeff"])
    if "n2" not in table.names or not table.numbers("n2").any():
        return _coefficients(table, ["n1"], ["coeff"])[0, 0]
    own = _coefficients(table, ["n1", "n2"], ["coeff"])[0, 0]
    return own[:, order_of(own)]


def _is_paramecium(own: Array) -> bool:
    """Whether Γii is that of the paper's beat, within what separates two fits and meshes of it."""
    ours = series(np.array(_PARAMECIUM_OWN), phase_grid(64))
    return rms(series(own, phase_grid(64)) - ours) < 0.06 * rms(ours)


def _read_published(folder: Path, lattice: Bravais | None) -> dict[str, Any]:
    named = sorted((float(m[1]), float(m[2]), path) for path in folder.iterdir() if (m := _PUBLISHED.match(path.name)))
    found = {(dx, dy): path for dx, dy, path in named if (dy, dx) > (0, 0)}
    if not found:
        raise InputError(
            f"{folder}: holds neither self.csv and pairs.csv nor folders like 't=18_0_0.0 a=0_0'. "
            "Point at the friction folder of a run, or at the published tables."
        )
    found = found if lattice is None else _on_lattice(folder, found, lattice)
    own = _published_own(next(iter(found.values())) / "g11_ft.dat")
    rows = [read_table(path / "g12_ft.dat", ["n1", "n2", "coeff"]) for path in found.values()]
    pairs = [_coefficients(table, ["n1", "n2"], ["coeff"])[0, 0] for table in rows]
    order = max(map(order_of, [own, *pairs]))
    own, *pairs = (np.pad(coefficients, order - order_of(coefficients)) for coefficients in [own, *pairs])
    return {
        "own": own,
        "offsets_um": np.array(list(found)),
        "pairs": np.array(pairs),
        "paper_beat": _is_paramecium(own),
    }


def _account(folder: Path, parts: dict[str, Any], ours: bool) -> Account:
    layout = "self.csv and pairs.csv" if ours else "the published layout, g11_ft.dat and g12_ft.dat"
    size = f"{len(parts['pairs'])} offsets in µm and their opposites, to the order {order_of(parts['own'])}"
    account = Account(folder, taken=[f"friction in pN·µm·ms, from {layout}", size])
    if "own_flux" not in parts:
        account.defaults.append("no flux, and so no pumping")
    return account


@checked
def read_friction(folder: str | Path, *, lattice: Bravais | None = None) -> FrictionTable:
    """The table in a folder of our layout or the published one. Of the latter, `lattice` picks its own offsets."""
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder of friction tables. Check the path.{starting_folder(folder)}")
    ours = (folder / "self.csv").exists() or (folder / "pairs.csv").exists()
    parts = _read_ours(folder) if ours else _read_published(folder, lattice)
    table = FrictionTable(**parts, account=_account(folder, parts, ours))
    if table.pairs.shape[-1] != len(table.own) or table.order == 0:
        raise InputError(f"{folder}: self and pair friction need the same order, at least 1. Pad with zeros.")
    if series(table.own, phase_grid(256)).min() <= 0:
        raise InputError(f"{folder}: the self-friction Γii is not positive at every phase. Check its coefficients.")
    return table
