"""The library takes what a user means, and refuses the rest by name."""

import re
from dataclasses import replace
from importlib.metadata import version

import numba
import numpy as np
import pytest
from helpers import ROOT
from matplotlib import pyplot
from matplotlib.figure import Figure

import metachron as m
from metachron.base import jit
from metachron.beat.views import draw_views
from metachron.pipeline import cli


def test_a_table_is_refused_on_a_finer_lattice_that_holds_its_offsets(table):
    for known in (table, replace(table.select([1]), nearest_um=18)):
        with pytest.raises(m.InputError, match="not made for this lattice, whose cilia are 9 µm apart"):
            m.Carpet(m.Lattice(spacing_um=9), known)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda beat, carpet: m.digitize("t.csv", period=-20), "period"),
        (lambda beat, carpet: m.digitize("nowhere.csv"), "no such file"),
        (lambda beat, carpet: m.digitize(3), "path"),
        (lambda beat, carpet: m.tabulate_friction(beat, carpet.lattice, neighbours=[[1.5, 0]]), "neighbours"),
        (lambda beat, carpet: m.tabulate_friction(beat, carpet.lattice, neighbours=[[1, 0, 0]]), "2 whole numbers"),
        (lambda beat, carpet: m.tabulate_friction(beat, carpet.lattice, panels=8), "panels"),
        (lambda beat, carpet: m.tabulate_friction("paramecium", carpet.lattice), "should be a Beat"),
        (lambda beat, carpet: m.Lattice(size=(8.5, 8)), "lattice.size"),
        (lambda beat, carpet: m.Lattice(size=None), "lattice.size"),
        (lambda beat, carpet: m.Lattice(spacing_um="wide"), "lattice.spacing_um"),
        (lambda beat, carpet: m.Kuramoto(np.nan), "coupling.strength"),
        (lambda beat, carpet: m.Carpet(carpet.lattice, beat), "not a Beat"),
        (lambda beat, carpet: m.Carpet(carpet.friction, carpet.lattice), "Lattice first"),
        (lambda beat, carpet: m.find_waves(carpet.lattice), "should be a Carpet"),
        (lambda beat, carpet: m.find_basins(carpet, 2.5), "trajectories"),
        (lambda beat, carpet: m.simulate(carpet, np.zeros(64), 2.5), "cycles"),
        (lambda beat, carpet: m.phase_speeds(carpet, [0, 1]), "each of the 64 cilia"),
        (lambda beat, carpet: m.simulate(carpet, np.zeros(64), 2, frequencies=32), "looks like Hz"),
        (lambda beat, carpet: m.integrate(carpet, np.zeros(64), 2, frequencies=np.full(64, 12)), "looks like Hz"),
        (lambda beat, carpet: m.simulate(carpet, np.zeros(64), 2, frequencies=5), "not in Hz"),
        (lambda beat, carpet: m.read_friction(None), "folder"),
    ],
)
def test_a_faulty_argument_is_named(beat, carpet, call, message):
    with pytest.raises(m.InputError, match=message):
        call(beat, carpet)


def test_obvious_short_forms_are_taken(beat, carpet, tmp_path):
    assert m.Lattice(size=8) == m.Lattice(size=np.array([8.0, 8.0])) == carpet.lattice
    assert m.simulate(carpet, np.zeros(64), cycles=1e2, every=np.int64(50))[1].shape == (3, 64)
    draw_views(beat, frames=10, points=9).to_csv(tmp_path / "t.csv", index=False)
    assert m.digitize(str(tmp_path / "t.csv")).distance(beat) < 0.02


def test_phase_speeds_follow_the_kuramoto_equation():
    pair = m.Carpet(m.Lattice(type="chain", size=2), m.Kuramoto(0.1, 0.3))
    assert m.phase_speeds(pair, [0, 1], [1, 2]) == pytest.approx([1 + 0.1 * np.sin(1.3), 2 + 0.1 * np.sin(-0.7)])


def test_each_plot_draws_its_data_into_the_given_axes(beat, carpet):
    a, b, c, d, e = Figure().subplots(1, 5)
    waves, basins = m.find_waves(carpet), m.find_basins(carpet, 4)
    assert m.plot.beat(beat, phases=[1.0], ax=a).lines[0].get_xydata()[-1] == pytest.approx(
        beat.positions(1, [1])[0, 0, 1:]
    )
    assert m.plot.friction(carpet.friction, ax=b) is b and b.images
    assert m.plot.phases(carpet, np.arange(64), ax=c).collections[0].get_array()[7] == pytest.approx(7 - 2 * np.pi)
    assert len(m.plot.waves(carpet, waves, ax=d).collections[0].get_offsets()) == waves["stable"].sum()
    assert len(m.plot.basins(carpet, basins, ax=e).collections[0].get_offsets()) == len(basins)


def test_the_compiler_cache_is_named_after_the_processor_and_the_options(monkeypatch):
    def name(**options):
        def kernel(): ...

        return jit.compiled(kernel, **options).py_func.__qualname__

    names = [name(), name(), name(fastmath=True)]
    monkeypatch.setattr(numba.config, "CPU_NAME", "generic")
    assert len({*names, name()}) == 3
    assert "generic" in name()


def test_each_plot_fits_on_the_page_of_a_plain_savefig(beat, carpet, tmp_path):
    waves = m.find_waves(carpet)
    for ax in (
        m.plot.basins(carpet, m.find_basins(carpet, 4), waves),
        m.plot.waves(carpet, waves),
        m.plot.phases(carpet, np.arange(64)),
        m.plot.beat(beat),
        m.plot.friction(carpet.friction),
    ):
        ax.figure.savefig(tmp_path / "plot.png")
        drawn = ax.figure.get_tightbbox()
        assert np.all(drawn.min >= 0) and np.all(drawn.max <= ax.figure.get_size_inches())
        pyplot.close(ax.figure)


def test_the_package_knows_its_version():
    assert m.__version__ == version("metachron")


@pytest.mark.parametrize("read", [m.digitize, m.read_tissue, m.read_friction, m.read_video])
def test_a_missing_file_names_the_folder_that_its_path_starts_from(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(m.InputError, match=re.escape(f"starts from {tmp_path.resolve()}")):
        read("nowhere.csv")


def test_a_flag_means_the_same_with_an_equals_sign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = {"--profile": "slurm", "--cores": "1", "--configfile": str(ROOT / "config/test.yaml"), "--config": "run=a"}
    apart = cli.snakemake_arguments([word for flag in flags.items() for word in flag])
    joined = cli.snakemake_arguments([f"{flag}={value}" for flag, value in flags.items()])
    assert [part for word in joined for part in word.split("=", 1)] == apart and "slurm" not in apart


def test_the_examples_hold_every_config_that_the_manual_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["metachron", "examples"])
    cli.main()
    manual = "".join(page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
    named = set(re.findall(r"config/[\w/-]+\.(?:yaml|csv)", manual)) - {"config/config.yaml"}
    assert "config/experiments.yaml" in named and all((tmp_path / name).exists() for name in named)
