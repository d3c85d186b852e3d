import re
from concurrent.futures import ThreadPoolExecutor

import meshio
import numpy as np
import pytest
import trimesh
from helpers import fitted_order
from scipy.spatial import KDTree

from metachron import InputError
from metachron.base.fourier import phase_grid
from metachron.beat.series import NODES, fit_beat
from metachron.geometry.bravais import Bravais
from metachron.mesh import disk
from metachron.mesh.contact import pair_approach, require_clearance
from metachron.mesh.tube import Tube, TubeMesh


def cone(lean, offset=0.0):
    """A straight rod of length 10 that circles at `lean` rad from the vertical."""
    phases = phase_grid(7)
    tangents = np.column_stack(
        [np.sin(lean) * np.cos(phases + offset), np.sin(lean) * np.sin(phases + offset), np.full(7, np.cos(lean))]
    )
    return fit_beat(phases, np.repeat(tangents[:, None], len(NODES), axis=1), 10, 1, 2)


def test_the_tube_is_watertight_and_its_volume_converges_at_second_order(beat):
    meshes = [Tube(beat, 1.0, TubeMesh(around=n)).surface for n in (8, 16, 32)]
    solids = [trimesh.Trimesh(surface.vertices, surface.faces, process=False) for surface in meshes]
    assert all(solid.is_volume for solid in solids)
    assert fitted_order([8, 16, 32], [solid.volume - np.pi * 0.125**2 * 10 for solid in solids]) == pytest.approx(
        -2, abs=0.1
    )


def test_a_written_tube_reads_back_as_vtk(beat, tmp_path):
    Tube(beat, 0.0, TubeMesh()).write(tmp_path / "tube.vtu")
    mesh = meshio.read(tmp_path / "tube.vtu")
    assert len(mesh.cells_dict["triangle"]) == 2 * 60 * 8 + 2 * 8
    assert np.abs(mesh.point_data["dx_dphase_um"]).max() > 1


@pytest.mark.parametrize("mesher", ["gmsh", "fallback"])
def test_the_disk_is_closed_and_refined_towards_the_bases_even_off_the_main_thread(mesher, monkeypatch):
    if mesher == "fallback":
        monkeypatch.setattr(disk, "gmsh_problem", lambda: "no libGLU")
    elif disk.gmsh_problem():
        pytest.skip(f"gmsh cannot be loaded: {disk.gmsh_problem()}")
    with ThreadPoolExecutor(1) as pool:
        surface = pool.submit(disk.disk_mesh, np.array([[0.0, 0], [18, 0]]), np.empty((0, 2))).result()
    solid = trimesh.Trimesh(surface.vertices, surface.faces, process=False)
    assert solid.volume == pytest.approx(np.pi * 60**2 * 1.5, rel=0.01)
    near = np.linalg.norm(surface.corners.mean(axis=1), axis=1) < 1
    assert surface.areas[near].max() < surface.areas.max() / 100


def test_the_closest_approach_of_cones_is_found_between_grid_phases():
    found = pair_approach(cone(0.5, offset=0.123), TubeMesh(), (12.0, 0))
    assert found.gap_um == pytest.approx(12 - 20 * np.sin(0.5) - 0.25, abs=1e-6)
    assert np.cos(np.array(found.phases) + 0.123) == pytest.approx([1, -1], abs=1e-6)


def test_the_closest_approach_is_no_further_than_a_dense_search_finds(beat):
    points, offset = beat.positions(phase_grid(200), np.linspace(0, 1, 41)).reshape(-1, 3), np.array([7, 12.124, 0])
    dense = KDTree(points).query(points + offset)[0].min() - 0.25
    assert dense - 0.01 < pair_approach(beat, TubeMesh(), tuple(offset[:2])).gap_um <= dense


def test_contact_is_refused_with_phases_gap_and_the_smallest_spacing():
    with pytest.raises(InputError, match=r"phases .*π and .*π \(gap -0\.\d+ µm\)") as refusal:
        require_clearance(cone(0.5), TubeMesh(), Bravais(type="square", spacing_um=8))
    spacing = float(re.findall(r"is ([\d.]+)\.$", str(refusal.value))[0])
    assert 0 < spacing - (20 * np.sin(0.5) + 0.25) <= 0.1


def test_a_cilium_that_dips_into_the_wall_is_refused():
    with pytest.raises(InputError, match=r"touches the wall at phase .*gap -0\.17 µm"):
        require_clearance(cone(1.6), TubeMesh(), Bravais(spacing_um=30))
