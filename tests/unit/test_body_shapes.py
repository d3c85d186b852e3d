"""Bodies from semi-axes, outlines and meshes as they come from segmented images, and the places of their cilia."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
import trimesh
from helpers import grooved
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation
from skimage.measure import marching_cubes

from metachron import Body, InputError, Sphere, plot, read_body
from metachron.base.arrays import rms, unit
from metachron.geometry.body.mesh_file import read_shape
from metachron.stokes.built_in import surface_under

AXES = np.array([10.0, 14.0, 25.0])


def off_ellipsoid(points):
    """About the distance in µm."""
    return (np.linalg.norm(points / AXES, axis=1) - 1) / np.linalg.norm(unit(points / AXES) / AXES, axis=1)


def segmented():
    """The ellipsoid in voxels of 0.5 µm, off centre, with its front along −y."""
    x, y, z = np.ogrid[:60, :130, :80]
    inside = ((x - 30) / 20) ** 2 + ((y - 70) / 50) ** 2 + ((z - 40) / 28) ** 2 < 1
    return trimesh.Trimesh(*marching_cubes(inside.astype(float), 0.5)[:2])


@pytest.mark.parametrize(("suffix", "inverted"), [("stl", False), ("ply", True), ("obj", False)])
def test_a_segmented_mesh_gives_the_smooth_body_and_says_what_was_done(tmp_path, suffix, inverted):
    mesh = segmented()
    trimesh.Trimesh(mesh.vertices, mesh.faces[:, :: -1 if (mesh.volume > 0) == inverted else 1]).export(
        tmp_path / f"cell.{suffix}"
    )
    body = read_body(tmp_path / f"cell.{suffix}", 0.5, [[30, 20, 40], [50, 70, 40]], (0, -1, 0))
    assert rms(off_ellipsoid(body.shape.vertices)) < 0.06
    assert np.degrees(rms(body.shape.normals - unit(body.shape.vertices / AXES**2))) < 2
    assert body.bases == pytest.approx(np.array([[0, 0, 25], [10, 0, 0]]), abs=0.4)
    assert body.in_own_axes([30, 70, 40]) == pytest.approx(0, abs=0.02)
    text = str(body.account)
    assert "its centre at (15, 35, 20) µm" in text and "moved the surface by" in text
    assert ("right side out" in text) == inverted


@settings(max_examples=4)
@given(st.lists(st.floats(-3, 3), min_size=3, max_size=3), st.sampled_from([1e-6, 1e-3, 1, 7.3, 1e3]))
def test_the_unit_the_place_and_the_turn_of_a_mesh_do_not_change_its_shape(tmp_path_factory, turn, size):
    path, turn = tmp_path_factory.mktemp("mesh") / "cell.ply", Rotation.from_rotvec(turn)
    ball = trimesh.creation.icosphere(4)
    trimesh.Trimesh(
        size * (turn.apply(ball.vertices * [12, 12, 25]) + [300, -40, 9]), ball.faces, process=False
    ).export(path)
    shape, _ = read_shape(path, 1 / size, turn.apply([0, 0, 1]).tolist(), None)
    assert np.linalg.norm(shape.vertices / [12, 12, 25], axis=1) == pytest.approx(1, abs=0.006)


def test_a_mesh_needs_its_unit_and_its_front_and_is_refused_with_the_reason(tmp_path):
    def read(mesh, um_per_unit=1.0):
        mesh.export(tmp_path / "cell.stl")
        return read_body(tmp_path / "cell.stl", um_per_unit, 10, (0, 0, 1))

    ball = trimesh.creation.icosphere(3, 10)
    with pytest.raises(InputError, match=r"has holes, with 3 edges"):
        read(trimesh.Trimesh(ball.vertices, ball.faces[1:]))
    with pytest.raises(InputError, match=r"spans 20 × 20 × 20 units.*um_per_unit.*front"):
        read_body(tmp_path / "cell.stl")
    with pytest.raises(InputError, match="2 separate surfaces"):
        read(ball + ball.copy().apply_translation([30, 0, 0]))
    with pytest.raises(InputError, match="too thin"):
        read(ball.copy().apply_scale([2, 2, 0.02]))
    with pytest.raises(InputError, match="Check its unit"):
        read(ball, 1e-3)
    with pytest.warns(UserWarning, match="1 small separate pieces"):
        assert read(ball + trimesh.creation.icosphere(1, 0.5).apply_translation([30, 0, 0])).shape.radius_um < 10.1
    for content in (b"", b"solid x\nfacet", bytes(range(256))):
        (tmp_path / "cell.stl").write_bytes(content)
        with pytest.raises(InputError, match=r"cell\.stl"):
            read_body(tmp_path / "cell.stl", 1, 10, (0, 0, 1))


@pytest.mark.parametrize(
    ("suffix", "encoding", "newline"), [("obj", "utf-8", "\r"), ("obj", "utf-16", "\r\n"), ("stl", "utf-8-sig", "\r\n")]
)
def test_a_mesh_that_an_editor_has_saved_again_is_the_same(tmp_path, suffix, encoding, newline):
    text = trimesh.creation.icosphere(2, 10).export(file_type={"stl": "stl_ascii"}.get(suffix, suffix))
    (tmp_path / f"cell.{suffix}").write_text(text, encoding, newline=newline)
    clean = Body(trimesh.creation.icosphere(2, 10), 1, smoothing_um=1.5).shape.volume_um3
    assert read_shape(tmp_path / f"cell.{suffix}", 1, [0, 0, 1], 1.5)[0].volume_um3 == pytest.approx(clean, rel=1e-4)


def test_smoothing_keeps_a_groove_whose_cilia_stand_on_its_floor():
    mesh = grooved()
    body = Body(mesh, [[12 * 0.65, 0, 0]])
    assert body.bases[0] + body.shape.origin_um == pytest.approx([7.8, 0, 0], abs=0.1)
    assert surface_under(body).distance_and_normal(body.in_own_axes([[10.0, 0, 0]]))[0] == pytest.approx(2.2, abs=0.25)


@pytest.mark.filterwarnings("ignore:.*does not reach the axis")
def test_an_outline_may_run_either_way_and_is_refused_if_it_is_not_one_side():
    angles = np.linspace(0, np.pi, 15)
    pear = np.column_stack([30 * np.cos(angles), (10 + 3 * np.cos(angles)) * np.sin(angles)])
    one, other = (Body(points, 20) for points in (pear, pear[::-1].tolist()))
    assert one.bases == pytest.approx(other.bases) and one.shape.origin_um[2] > 2
    with pytest.raises(InputError, match="one side of the body only"):
        Body(np.vstack([pear, pear[::-1] * [1, -1]]), 20)
    with pytest.raises(InputError, match="crosses itself"):
        Body(pear[np.random.default_rng(0).permutation(15)], 20)


@pytest.mark.filterwarnings("ignore:.*the smooth outline")
@pytest.mark.parametrize(
    "outline", [[[-20, 0], [-19, 3], [-16, 5], [16, 5], [19, 3], [20, 0]], [[-20, 0], [-20, 5], [20, 5], [20, 0]]]
)
def test_an_outline_of_few_points_does_not_bulge_between_them(outline):
    assert Body(outline, 1).shape.corners_um[1] == pytest.approx([5, 5, 20], abs=0.15)


def test_the_rows_of_a_bent_cell_run_from_tip_to_tip():
    ball = trimesh.creation.icosphere(4)
    bent = ball.vertices * [5, 5, 22]
    bent[:, 0] += bent[:, 2] ** 2 / 30
    body = Body(trimesh.Trimesh(bent, ball.faces), 96, rows=8)
    heights = body.bases[:, 2].reshape(8, 12)
    assert (np.diff(heights) < 0).all() and heights[:, 0].min() > 19 and heights[:, -1].max() < -19
    assert np.degrees(body.azimuths[6::12]) % 360 == pytest.approx(np.arange(0, 360, 45), abs=12)


def test_cilia_stand_evenly_on_the_surface_in_bands_and_in_rows():
    body = Body(AXES, 400)
    gaps = KDTree(body.bases).query(body.bases, 2)[0][:, 1]
    assert body.count == 400 and gaps.std() < 0.1 * gaps.mean() and np.abs(off_ellipsoid(body.bases)).max() < 0.002
    assert np.mean(np.abs(body.bases[:, 2]) < 12.5) == pytest.approx(0.58, abs=0.03)  # the share of the area
    bands = Body(AXES, 100, latitudes_deg=[[50, 20], [-40, -40]]).latitude_deg
    assert len(bands) == 100 and np.all(((bands > 20) & (bands < 50)) | (np.abs(bands + 40) < 0.2))
    rows = Body(AXES, 60, rows=20)
    ring = rows.bases.reshape(20, 3, 3)[:, 1]
    assert np.ptp(np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1)) < 0.05 and np.abs(ring[:, 2]).max() < 0.01
    with pytest.raises(InputError, match="multiple of rows"):
        Body(AXES, 61, rows=6)
    with pytest.raises(InputError, match="same unit and axes"):
        Body(AXES, [[100, 0, 0]])


def test_a_round_body_has_the_frames_and_the_latitudes_of_a_sphere():
    sphere = Sphere(12, 200, stroke_deg=25)
    body = Body((12, 12, 12), sphere.bases, stroke_deg=25)
    assert body.frames == pytest.approx(sphere.frames, abs=2e-3)
    assert body.latitude_deg == pytest.approx(sphere.latitude_deg, abs=0.02)


def test_a_table_gives_the_bases_in_the_axes_of_the_mesh_or_by_their_latitudes(tmp_path):
    segmented().export(tmp_path / "cell.ply")
    tables = {
        "x,y,z,stroke_deg,motile\n30,20,40,10,1\n50,70,40,20,0\n": 0.4,
        "x_um;y_um;z_um;stroke_deg;motile\n15;10;20;10;1\n25;35;20;20;0\n": 0.4,
        "latitude_deg,longitude_deg,stroke_deg,motile\n90,0,10,1\n0,0,20,0\n": 0.4,
    }
    for text, allowed in tables.items():
        (tmp_path / "cilia.csv").write_text(text)
        body = read_body(tmp_path / "cell.ply", 0.5, tmp_path / "cilia.csv", (0, -1, 0))
        assert body.bases == pytest.approx(np.array([[0, 0, 25], [10, 0, 0]]), abs=allowed)
        assert body.stroke_deg.tolist() == [10, 20] and body.frequencies.tolist() == [1, 0]


def test_the_picture_of_a_body_has_its_outline_and_the_colours_of_its_phases():
    body = Body((10, 10, 25), 300)
    image = plot.body(body, np.pi * (body.bases[:, 2] > 0)).images[0]
    plt.close("all")
    pixels = np.asarray(image.get_array())
    assert pixels[..., 3].mean() == pytest.approx(np.pi / 4, abs=0.01) and image.get_extent()[1] == pytest.approx(
        10, abs=0.01
    )
    rear, front = pixels[[100, -100], pixels.shape[1] // 2, :3].mean(axis=1)
    assert rear < 0.25 < 0.5 < front
