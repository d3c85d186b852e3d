import os
import time
from pathlib import Path

# The tests run in two processes, which should not each claim every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

import pytest
from hypothesis import settings

from metachron import Carpet, Lattice, ManyBody, read_beat, read_friction

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    """On a slow machine, CI leaves out the slow tests that it has no time for, and lists them."""
    deadline = os.environ.get("METACHRON_TEST_DEADLINE")
    if deadline and item.get_closest_marker("slow") and time.time() > float(deadline):
        pytest.skip("no time left in CI on this machine: run make test-slow")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("METACHRON_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs other people's data: set METACHRON_REFERENCE_DATA to their folder")
    return Path(folder).resolve()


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
    return ManyBody(beat, panels=(16, 4))
