"""Friction tables as we write them. `reading.py` reads those that a user brings, which may have been edited."""

from pathlib import Path

import numpy as np
import pandas as pd

from metachron.base.arrays import Array
from metachron.base.values import checked
from metachron.files.stored import read_csv, read_json, write_csv, write_json
from metachron.friction.table import FrictionTable

FLUXES = [f"q{axis}_{mover}" for mover in "ij" for axis in "xy"]


def coefficient_rows(table: FrictionTable) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The contents of self.csv and pairs.csv."""
    n = np.arange(-table.order, table.order + 1)
    d, n1, n2 = (axis.ravel() for axis in np.meshgrid(range(len(table.pairs)), n, n, indexing="ij"))
    dx, dy = np.round(table.offsets_um[d], 9).T + 0.0
    own = pd.DataFrame({"n": n, "coeff": table.own})
    pairs = pd.DataFrame({"dx_um": dx, "dy_um": dy, "n1": n1, "n2": n2, "coeff": table.pairs.ravel()})
    if table.own_flux is not None and table.pair_flux is not None:
        own["qx"], own["qy"] = table.own_flux
        pairs[FLUXES] = table.pair_flux.transpose(0, 3, 4, 1, 2).reshape(-1, 4)
    return own, pairs


@checked
def write_friction(table: FrictionTable, folder: str | Path) -> None:
    """Write self.csv, pairs.csv and table.json, which `read_friction` and `friction.tables` load."""
    own, pairs = coefficient_rows(table)
    write_csv(Path(folder, "self.csv"), own)
    write_csv(Path(folder, "pairs.csv"), pairs)
    notes = {"paper_beat": table.paper_beat, "nearest_um": table.nearest_um}
    write_json(Path(folder, "table.json"), notes | ({"frequency_hz": table.frequency_hz} if table.frequency_hz else {}))


def flux_parts(own: Array, pairs: Array) -> dict[str, Array]:
    """A table's fluxes, from the columns qx and qy (2, n) and the columns FLUXES (4, offset, n1, n2)."""
    return {"own_flux": own, "pair_flux": np.moveaxis(pairs.reshape(2, 2, *pairs.shape[1:]), 2, 0)}


def load_friction(folder: Path) -> FrictionTable:
    """The table that an earlier job wrote with `write_friction`. Its offsets are sorted, as by `read_friction`."""
    own = read_csv(folder / "self.csv")
    pairs = read_csv(folder / "pairs.csv").sort_values(["dx_um", "dy_um", "n1", "n2"])
    shape = (-1, len(own), len(own))
    offsets_um = pairs[["dx_um", "dy_um"]].drop_duplicates().to_numpy(float)
    parts = read_json(folder / "table.json")
    if "qx" in own:
        parts |= flux_parts(own[["qx", "qy"]].to_numpy().T, pairs[FLUXES].to_numpy().T.reshape(4, *shape))
    return FrictionTable(
        own=np.array(own["coeff"]), offsets_um=offsets_um, pairs=np.array(pairs["coeff"]).reshape(shape), **parts
    )
