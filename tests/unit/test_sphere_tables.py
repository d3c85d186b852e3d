"""A sphere's table gives the right bases as labs save it, or an error that names the key to set."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from metachron import InputError, Sphere, read_sphere
from metachron.pipeline import globes, keys
from metachron.pipeline.loading import load_config

RING, BALL = Sphere(80, 24, latitudes_deg=[0, 0]), Sphere(80, 8)
ANGLES = pd.DataFrame(BALL.place_columns)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("sphere") / "cilia.csv"

    def save(table):
        table = pd.DataFrame(table, columns=list("xyz")) if isinstance(table, np.ndarray) else table
        path.write_text(table if isinstance(table, str) else table.to_csv(index=False), encoding="utf-8")
        return path

    return save


def assert_bases(sphere, right):
    assert sphere.bases == pytest.approx(right.bases, abs=0.02)


@given(st.sampled_from([RING, Sphere(80, 40)]), st.tuples(*[st.floats(200, 3000)] * 3), st.floats(0.1, 2))
def test_a_body_anywhere_in_a_picture_is_found(saved, right, centre, pixels_in_a_um):
    with pytest.warns(UserWarning, match="right-handed|equator"):
        assert_bases(read_sphere(saved(pixels_in_a_um * right.bases + centre), 80), right)


@pytest.mark.filterwarnings("ignore:.*lie around the axis")
def test_a_ring_near_the_pole_and_a_patch_on_the_side_stay_where_they_are(saved):
    ball = Sphere(80, 2000)
    for right in (Sphere(80, 12, latitudes_deg=[80, 80]), Sphere(80, ball.directions[ball.directions[:, 0] > 0.98])):
        assert_bases(read_sphere(saved(right.bases), 80), right)


def test_the_front_of_a_larva_that_lies_on_the_slide_is_asked_for(saved):
    right = Sphere(80, 24, latitudes_deg=[30, 30])
    path = saved(right.bases[:, [0, 2, 1]] * [1, 1, -1])
    with pytest.raises(InputError, match=r"sphere\.front.*0\.00, 1\.00, 0\.00"):
        read_sphere(path, 80)
    assert_bases(read_sphere(path, 80, front=[0, 1, 0]), right)
    assert read_sphere(path, 80, front=[0, -1, 0]).latitude_deg == pytest.approx(-30)


def test_y_down_mirrors_the_body(saved):
    assert_bases(read_sphere(saved(BALL.bases * [1, -1, 1]), 80, y_axis="down"), BALL)


@pytest.mark.parametrize(
    "points, message",
    [
        (Sphere(80, 60).bases * [0.4, 0.4, 1], "lie on no sphere"),
        (RING.bases[:7] + [0, 3000, 0], "subtract the body's centre"),
    ],
)
def test_points_that_give_no_sphere_are_refused_for_the_true_reason(saved, points, message):
    with pytest.raises(InputError, match=message):
        read_sphere(saved(points), 80)


def test_statistics_are_left_out_and_headers_may_be_spelled_out(saved):
    table = ANGLES.assign(name=list("abcdefgh"))[["name", *ANGLES]]
    table.loc[8], table.loc[9] = ["Mean", *ANGLES.mean()], ["SD", *ANGLES.std()]
    with pytest.warns(UserWarning, match="statistics"):
        assert_bases(read_sphere(saved(table.set_axis(["Name", "Latitude (°)", "Longitude (°)"], axis=1)), 80), BALL)


def test_radians_are_read_where_they_are_named_and_asked_about_elsewhere(saved):
    rows = np.radians(ANGLES).to_csv(index=False, header=False)
    for header in ("latitude_rad,longitude_rad\n", "latitude,longitude\nrad,rad\n"):
        assert_bases(read_sphere(saved(header + rows), 80), BALL)
    for header in ("lat,lon\n", "latitude_deg,longitude_deg\n", "latitude_deg,longitude_deg\nrad,rad\n"):
        with pytest.raises(InputError, match=r"tissue\.angle_unit"):
            read_sphere(saved(header + rows), 80)
        assert_bases(read_sphere(saved(header + rows), 80, angle_unit="rad"), BALL)


def test_one_of_two_images_is_asked_for_and_the_configs_keys_reach_the_table(saved):
    path = saved(pd.concat([ANGLES.assign(image="a", Beat=10), (ANGLES / 2).assign(image="b", Beat=20)]))
    with pytest.raises(InputError, match=r"tissue\.image"):
        read_sphere(path, 80)
    given = {"sphere": {"radius_um": 80, "path": str(path)}, "coupling": {"model": "many-body"}}
    config = keys.effective(load_config(given | {"tissue": {"image": "a", "columns": {"Beat": "frequency_hz"}}}))
    sphere = globes.table_on_globe(config, None)
    assert_bases(sphere, BALL)
    assert sphere.frequency_hz == 10


def test_columns_of_any_name_can_be_given_their_roles_on_a_sphere(saved):
    assert_bases(
        read_sphere(saved(pd.DataFrame(BALL.bases, columns=list("abc"))), 80, columns=dict(a="x", b="y", c="z")), BALL
    )
    path = saved(ANGLES.set_axis(["el", "az"], axis=1))
    assert_bases(read_sphere(path, 80, columns={"el": "latitude_deg", "longitude": "az"}), BALL)


def test_statistics_and_second_bodies_do_not_pass_for_cilia(saved):
    table = ANGLES.assign(name=list("abcdefgh"))[["name", *ANGLES]]
    with pytest.warns(UserWarning, match="taken for statistics"):
        assert_bases(read_sphere(saved(table.to_csv(index=False) + "Average,0,3\nSt. Dev.,40,100\n"), 80), BALL)
    with pytest.warns(UserWarning, match="line 10 holds the mean"):
        read_sphere(saved(pd.concat([ANGLES, ANGLES.mean().round(1).to_frame().T])), 80)
    with pytest.raises(InputError, match="'colony' names several"):
        read_sphere(saved(ANGLES.assign(colony=list("aaaabbbb"))), 80)


@pytest.mark.parametrize("latitudes", [[-25, 25], [0, 90], [50, 90]])
def test_a_band_or_a_cap_that_lies_on_its_side_is_pointed_out(saved, latitudes):
    body = Sphere(80, 60, latitudes_deg=latitudes)
    with pytest.warns(UserWarning, match=r"around the axis \[-?1\.00"):
        read_sphere(saved(body.bases[:, [2, 0, 1]]), 80)
    with warnings.catch_warnings(action="error"):
        for upright in (body, Sphere(80, 60)):
            assert_bases(read_sphere(saved(upright.bases), 80), upright)
