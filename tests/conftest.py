import os
import shutil
from pathlib import Path

# The tests run in two processes, which should not each claim every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

import numba
import pytest
from helpers import ROOT, snakemake
from hypothesis import settings

from metachron import Carpet, Lattice, ManyBody, read_beat, read_friction

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def one_thread():
    numba.set_num_threads(1)


@pytest.fixture
def all_threads(one_thread):
    numba.set_num_threads(numba.config.NUMBA_NUM_THREADS)


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("METACHRON_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs other people's data: set METACHRON_REFERENCE_DATA to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def reference(reference_data):
    """A file of other people's data beyond those of the paper's authors, which the target `retrieve` gets."""

    def find(name):
        if not (reference_data / name).exists():
            pytest.skip(f"needs {name} in METACHRON_REFERENCE_DATA")
        return reference_data / name

    return find


@pytest.fixture(scope="session")
def reference_values(reference_data):
    folder = reference_data.parent / "reference"
    if not folder.is_dir():
        pytest.skip("needs the folder `reference` beside METACHRON_REFERENCE_DATA")
    return folder


@pytest.fixture(scope="session")
def stored():
    return Path(__file__).parent / "data" / "format1"


@pytest.fixture(scope="session")
def beat():
    return read_beat("paramecium")


@pytest.fixture(scope="session")
def table(stored):
    return read_friction(stored / "friction")


@pytest.fixture(scope="session")
def carpet(table):
    return Carpet(Lattice(size=(8, 8)), table)


@pytest.fixture(scope="session")
def many_body(beat):
    """Quick tests that use it belong in the xdist group "many-body", so that one worker compiles and solves for all."""
    return ManyBody(beat, panels=(16, 4))


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project that a test may edit, and a function that runs it."""
    copy = tmp_path / "a checkout"
    for part in ("src", "scripts", "workflow", "config", "envs"):
        shutil.copytree(ROOT / part, copy / part)
    return copy, lambda *words, ok=True: snakemake(tmp_path, *words, root=copy, ok=ok, PYTHONPATH=str(copy / "src"))
