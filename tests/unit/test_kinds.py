"""Which cilium is of which kind: in Python, in tables, and as random shares."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from metachron import Carpet, InputError, Lattice, Sphere, Tissue, measure_waves, read_sphere, read_tissue
from metachron.geometry.kinds import kinds_of
from metachron.pipeline import inputs
from metachron.pipeline.loading import load_config
from metachron.pipeline.scales import resolved

BOX = Tissue.of(Lattice(size=12, spacing_um=3))


def layout(**keys):
    return inputs.layout(resolved(load_config({"coupling": {"model": "many-body"}}, keys)))


def written(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    return tmp_path / "t.csv"


@pytest.mark.parametrize(
    "text",
    [
        "x_um,y_um,frequency_hz\n0,0,10\n3,0,0\n6,0,14\n",
        "x_um,y_um,frequency_hz,Motile\n0,0,10,yes\n3,0,,No\n6,0,14,TRUE\n",
        "x_um;y_um;frequency_hz;immotile\n0;0;10;0\n3;0;9;1\n6;0;14;0\n",
        "x_um,y_um,frequency_hz,beat\n0,0,10,\n3,0,NA,Immotile\n6,0,14,\n",
    ],
)
def test_a_table_marks_an_immotile_cilium_in_several_ways_and_its_frequency_does_not_count(tmp_path, text):
    tissue = read_tissue(written(tmp_path, text))
    assert (tissue.frequencies * tissue.frequency_hz).tolist() == pytest.approx([10, 0, 14])
    assert tissue.frequency_hz == 12
    assert kinds_of(tissue).tolist() == ["main", "immotile", "main"]


def test_cells_and_spheres_take_their_beats_from_a_table(tmp_path):
    cells = read_tissue(written(tmp_path, "x_um,y_um,type\n0,0,a\n9,0,b\n"), columns={"type": "beat"}, cilia_per_cell=2)
    assert cells.beats.tolist() == ["a", "a", "b", "b"]
    rows = "latitude_deg,longitude_deg,beat,motile\n0,0,a,1\n30,90,b,1\n-30,180,b,0\n"
    assert kinds_of(read_sphere(written(tmp_path, rows), 20)).tolist() == ["a", "b", "immotile"]


def test_a_column_of_motility_with_one_blank_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 4, which is neither yes nor no"):
        read_tissue(written(tmp_path, "x_um,y_um,motile\n0,0,yes\n3,0,no\n6,0,\n"))


def test_a_column_that_only_looks_like_motility_is_not_guessed_at(tmp_path):
    path = written(tmp_path, "x_um,y_um,motility\n0,0,0.8\n3,0,0\n")
    with pytest.warns(UserWarning, match="neither yes nor no"):
        assert read_tissue(path).frequencies.all()
    with pytest.raises(InputError, match="line 2"):
        read_tissue(path, columns={"motility": "motile"})


def test_models_on_a_lattice_refuse_mixed_cilia(table):
    positions = Lattice(size=4).positions
    with pytest.raises(InputError, match="immotile"):
        Carpet(Tissue(positions, frequencies=[0] + [1] * 15), table)
    with pytest.raises(InputError, match="model has only one"):
        Carpet(Tissue(positions, beats=["a", "b"] * 8), table)
    with pytest.raises(InputError, match="every cilium is immotile"):
        Tissue(positions, frequencies=0)


@pytest.mark.parametrize("whole", [BOX, Sphere(20, 300)], ids=["box", "sphere"])
def test_a_wave_is_measured_over_the_motile_cilia_whatever_the_entries_of_the_others(whole):
    random = np.random.default_rng(0)
    wave = -2 * np.pi * whole.positions[:, 0] / 12 if whole is BOX else -6 * whole.polar_angles
    still = random.random(whole.count) < 0.4
    mixed = replace(whole, frequencies=1.0 - still)
    for entries in (np.nan, random.uniform(0, 7, whole.count)):
        found = measure_waves(mixed, [0], np.where(still, entries, wave))
        assert found.summary["order"] > 0.99
        assert found.summary["wavelength_um"] == pytest.approx(12 if whole is BOX else 2 * np.pi * 20 / 6, rel=0.01)
        assert (found.cilia["phase"].isna() == still).all() and ((found.cilia["beat"] == "immotile") == still).all()


@given(st.integers(0, 10), st.integers(0, 10), st.integers(0, 1000))
def test_shares_are_exact_and_a_larger_immotile_share_only_adds_cilia(immotile, stiff, seed):
    def kinds(share):
        keys = {"immotile_share": share, "beat_shares": {"stiff": stiff / 20}}
        return kinds_of(layout(seed=seed, lattice={"size": [10, 10]}, beats={"stiff": {}}, tissue=keys))

    found, fewer = kinds(immotile / 20), kinds(immotile / 40 if immotile % 2 == 0 else 0)
    assert (np.sum(found == "immotile"), np.sum(found == "stiff")) == (5 * immotile, 5 * stiff)
    assert (found[fewer == "immotile"] == "immotile").all() and ((found == "stiff") == (fewer == "stiff")).all()


@pytest.mark.parametrize("where", [{"lattice": {"type": "square", "spacing_um": 2}}, {"sphere": {"radius_um": 18}}])
@pytest.mark.filterwarnings("ignore:.*whole cilia or cells")
def test_shares_of_cells_keep_each_cell_of_one_kind(where):
    found = layout(tissue={"immotile_share": 0.25, "shares_of": "cells", "cell_um": 8}, **where)
    cells, still = found.cell_numbers(8), found.frequencies == 0
    assert not set(cells[still]) & set(cells[~still])
    assert len(set(cells[still])) == round(0.25 * len(set(cells)))


def test_a_further_beat_has_its_own_frequency_or_else_that_of_the_main_beat():
    beats = {"slow": {"frequency_hz": 6}, "other": {"example": "volvox"}}
    found = layout(beat={"frequency_hz": 12}, beats=beats, tissue={"beat_shares": {"slow": 0.25, "other": 0.25}})
    assert dict(zip(found.beats, found.frequencies, strict=True)) == {"main": 1, "slow": 0.5, "other": 1}


@pytest.mark.parametrize(
    ("tissue", "words"),
    [
        ({"beat_shares": {"stif": 0.2}}, "no beat 'stif'"),
        ({"beat_shares": {"stiff": 0.7}, "immotile_share": 0.5}, "add up to over 1"),
        ({"immotile_share": 0.5, "shares_of": "cells"}, "there are no cells"),
        ({"immotile_share": 0.9999}, "no cilium that beats"),
    ],
)
def test_impossible_shares_are_refused(tissue, words):
    with pytest.raises(InputError, match=words):
        layout(beats={"stiff": {}}, tissue=tissue)
