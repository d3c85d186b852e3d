import os
import re
import subprocess
import sys
from pathlib import Path

import forked
import numpy as np
import pandas as pd
import trimesh
import yaml
from hypothesis import strategies as st

from metachron.carpet.state import State
from metachron.mesh.triangles import TriangleMesh
from metachron.stokes.beads.tensor import bead_matrix

ROOT = Path(__file__).parents[1]
METACHRON = Path(sys.executable).with_name("metachron")
TABLES = ROOT / "tests" / "data" / "tables"
UNCHECKED_TABLES = ROOT / "tests" / "data" / "unnamed_beat"
OF_WAVES = {"waves", "verdicts", "draw_waves"}  # the jobs of the target waves, after its tables
TEST_CONFIG = ROOT / "config" / "test.yaml"


def fitted_order(spacings, errors):
    return np.polyfit(np.log(spacings), np.log(np.abs(errors)), 1)[0]


def ellipsoid(subdivisions, axes=(1, 1, 1), centre=(0, 0, 0)):
    mesh = trimesh.creation.icosphere(subdivisions)
    return TriangleMesh(np.array(mesh.vertices) * axes + centre, np.array(mesh.faces))


def grooved(semi_axes_um=(12, 12, 24), depth=0.35):
    """An ellipsoid with a groove along its side at +x."""
    ball = trimesh.creation.icosphere(5)
    x, y, _ = ball.vertices.T
    dent = depth * np.exp(-((y / 0.3) ** 2)) * x.clip(0) ** 2
    return trimesh.Trimesh(ball.vertices * (1 - dent[:, None] * [1, 0, 0]) * semi_axes_um, ball.faces)


def plain_terms(cilia, state):
    """The dense mobility A, and K = ∂x/∂q (3·beads, coordinates) by finite differences of the beads' places."""
    q, beads = state.coordinates(cilia.mechanics.mode_count), cilia.beads(state)
    motions = np.zeros((len(q), beads.points[0].size, *q.shape))
    for coordinate, step in enumerate(0.02 * np.eye(q.shape[1])):
        ahead, behind = (cilia.beads(State.from_coordinates(q + sign * step)).points for sign in (1, -1))
        motions[range(len(q)), :, range(len(q)), coordinate] = (ahead - behind).reshape(len(q), -1) / 0.04
    return plain_mobility(cilia, beads), motions.reshape(beads.points.size, -1)


def plain_mobility(cilia, beads):
    tangents, slips = beads.tangents.reshape(-1, 3), np.repeat(beads.slip, cilia.chains.beads)
    mobility = bead_matrix(beads.points.reshape(-1, 3), cilia.chains.radius_um)
    for n, (tangent, slip) in enumerate(zip(tangents, slips, strict=True)):
        mobility[3 * n : 3 * n + 3, 3 * n : 3 * n + 3] += slip * (np.eye(3) + np.outer(tangent, tangent))
    return mobility


def plain_loads(cilia, state):
    """The drive, the springs' constants and the inner frictions (N, coordinates), as the manual has them."""
    mechanics, beads = cilia.mechanics, cilia.beads(state)
    drive, springs = cilia.placement.frequencies[:, None] * beads.drag, np.zeros_like(beads.drag)
    drive[:, 0] /= mechanics.efficiency
    springs[:, 1:] = (mechanics.stiffness_pn_um2 or 0) / 10 / (2e-3 * np.pi * mechanics.frequency_hz)
    inner = 0.16 * springs
    inner[:, 0] = (1 / mechanics.efficiency - 1) * beads.self_friction
    return drive, springs, inner


def plain_rates(cilia, state):
    """q' from (μ KᵀA⁻¹K + C) q' = Q − k a, in float64."""
    (mobility, motions), (drive, springs, inner) = plain_terms(cilia, state), plain_loads(cilia, state)
    friction = cilia.mechanics.viscosity_mpa_s * motions.T @ np.linalg.solve(mobility, motions)
    load = drive - springs * state.coordinates(cilia.mechanics.mode_count)
    return np.linalg.solve(friction + np.diag(inner.ravel()), load.ravel()).reshape(load.shape)


def command(*arguments, root=ROOT):
    return [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(root / "workflow" / "Snakefile"),
        *map(str, arguments),
    ]


def run(words, folder, ok=True, **environment):
    """The combined output of a command, which must succeed, or with `ok` false fail without a traceback."""
    done = subprocess.run(
        list(map(str, words)), cwd=folder, env=os.environ | environment, text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
    )  # fmt: skip
    return _checked(done.returncode, done.stdout, ok)


def _checked(status, output, ok):
    assert (status == 0) == ok, output[-4000:]
    assert "Traceback" not in output, output[-4000:]
    return output


def snakemake(folder, *arguments, cores=2, root=ROOT, ok=True, **environment):
    words = command("--cores", cores, *arguments, root=root)
    if environment:
        return run(words, folder, ok, **environment)
    return _checked(*forked.snakemake(words[3:], folder), ok)


def configured(folder, tables, **keys):
    config = {"lattice": {"size": [8, 8]}, "friction": {"tables": str(tables)}} | keys
    (folder / "c.yaml").write_text(yaml.safe_dump(config))
    return ["--configfile", "c.yaml"]


def planned(output):
    """The jobs of a dry run, by the names of their logs."""
    return set(re.findall(r"^    log: .*/logs/(\w+?)(?:_\d+)?\.log$", output, re.MULTILINE))


DAMAGE = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 12), st.binary(max_size=4) | st.sampled_from(
    [b",", b";", b"\n", b'"', b"-", b"0", b"e99", b"nan", b"[", b": ", b"*a", b"9" * 30]
)), min_size=1, max_size=4)  # fmt: skip


def damaged(path, data, damage):
    for place, length, filler in damage:
        place %= len(data) + 1
        data = data[:place] + filler + data[place + length :]
    path.write_bytes(data)
    return path


def rows(folder, name="default"):
    return len(pd.read_csv(folder / "results" / name / "waves" / "waves.csv"))


def append(path, text):
    path.write_text(path.read_text() + text)


def insert(path, after, text):
    assert after in path.read_text()
    path.write_text(path.read_text().replace(after, after + text))


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
