"""The README's results, from the bundled beat on a coarse mesh and with no outside data."""

import pandas as pd
import pytest

from metachron import Carpet, Lattice, find_waves
from metachron.analysis.basins import count_basins, settle_random
from metachron.analysis.scaling import fit_exponent, relaxation_row
from metachron.analysis.waves import summarise_waves
from metachron.friction.method import Method
from metachron.friction.samples import fit_table
from metachron.friction.tabulate import sample_friction

pytestmark = pytest.mark.xdist_group("many-body")


@pytest.fixture(scope="module")
def paper(many_body):
    """The many-body model lends its solves of the cilium."""
    samples = sample_friction(many_body.responses, Lattice(), Method(tolerance=0.01))
    return Carpet(Lattice(), fit_table(samples).select(samples.used))


def exponent(carpet, label, sides):
    k = carpet.zone.k[carpet.zone.wave_at(label)]
    return fit_exponent(pd.concat(relaxation_row(carpet.resized(side), None, k) for side in sides))["exponent"]


def test_the_dexioplectic_wave_k_one_dominates(paper):
    best = count_basins(paper, settle_random(paper, 1, range(32), 4000, shortcut_from=0)).iloc[0]
    assert (best["n1"], best["n2"], best["kind"]) == (-7, 4, "dexioplectic")
    assert best["fraction"] == pytest.approx(0.82, abs=3 * (0.82 * 0.18 / 32) ** 0.5)


def test_the_dispersion_coefficient_is_the_papers(paper):
    assert summarise_waves(paper, find_waves(paper))["beta"] == pytest.approx(0.04, abs=0.005)


def test_the_relaxation_time_grows_as_the_square_of_the_length(paper):
    assert exponent(paper, [-7, 4], [16, 32, 64]) == pytest.approx(2, abs=0.05)


def test_without_the_cut_off_it_grows_as_the_length(many_body):
    assert exponent(Carpet(Lattice(), many_body), [-8, 4], [32, 48, 64]) == pytest.approx(1, abs=0.1)
