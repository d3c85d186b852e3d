"""Transport, power and efficiency of a lattice for every plane wave, when that wave is imposed."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from metachron.analysis.fluid.beating import impose
from metachron.analysis.tissue.tables import has_usual_wave
from metachron.base.arrays import Array
from metachron.base.progress import progress
from metachron.carpet.carpet import Carpet
from metachron.geometry.lattice import Lattice
from metachron.geometry.tissue import Tissue
from metachron.geometry.zone import Zone, fold
from metachron.measures.flat import FlatGeometry
from metachron.measures.naming import describe


def map_lattice(lattice: Lattice, side: int) -> Lattice:
    """The box whose waves are mapped."""
    return replace(lattice, size=[min(own, side) for own in lattice.size])


def formed_wave(lattice: Lattice, starts: pd.DataFrame) -> Array | None:
    """The wave vector of the first start that reached the commonest wave, if that has one direction."""
    usual = starts[has_usual_wave(starts)]
    if len(usual) and usual["kind"].iloc[0] == "in-phase":
        return np.zeros(2)
    if usual.empty or np.isnan(usual["direction_deg"].iloc[0]):
        return None
    with warnings.catch_warnings(action="ignore"):  # a measured wave fits its box only to within its error
        wave = usual[["wavelength_um", "direction_deg"]].iloc[0]
        return FlatGeometry(Tissue.of(lattice)).fitting_wave("The measured wave", *wave)


def _rows(carpet: Carpet, wave_vectors: Array) -> pd.DataFrame:
    lattice = carpet.regular
    summaries = [impose(carpet, -lattice.positions @ k).results.columns for k in progress(wave_vectors, "waves")]
    named = {"kx_per_um": wave_vectors[:, 0], "ky_per_um": wave_vectors[:, 1]} | describe(lattice, wave_vectors)
    return pd.DataFrame(named).join(pd.DataFrame(summaries)).drop(columns=["power_pw", "power_pw_error"])


def imposed_waves(carpet: Carpet, side: int, formed: Array | None) -> pd.DataFrame:
    """A row for each wave that fits a box of at most `side` cilia along each side, and one for the wave `formed`.

    A periodic carpet with a plane wave is the same infinite carpet in any box that the wave fits, so the small box is
    used. An open carpet keeps its size.
    """
    lattice = carpet.regular
    small = map_lattice(lattice, side)
    table = _rows(replace(carpet, lattice=small) if lattice.periodic else carpet, Zone(small).k).assign(forms=False)
    if formed is None:
        return table
    return pd.concat([table, _rows(carpet, fold(lattice, np.array([formed]))).assign(forms=True)], ignore_index=True)
