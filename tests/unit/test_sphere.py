"""Where a sphere's cilia stand, how its table is read, and how its waves are measured."""

import numpy as np
import pytest
from helpers import DAMAGE, damaged
from hypothesis import assume, given
from hypothesis import strategies as st

from metachron import InputError, Sphere, measure_waves, read_sphere
from metachron.geometry.sphere import direction_at
from metachron.measures.spherical_waves import wave_lags
from metachron.measures.waves import wave_phases

BALL, RING = Sphere(60, 400), Sphere(35, 40, latitudes_deg=[10, 10])
TABLE = b"latitude_deg,longitude_deg,stroke_deg,frequency_hz\n0,90,10,30\n30,-45.5,0,34\n-60,170,-5,32\n"


def measured(sphere, phases):
    return measure_waves(sphere, np.arange(len(np.atleast_2d(phases))), phases).summary


@given(st.integers(1, 500), st.floats(-80, 80), st.floats(-80, 80), st.floats(-180, 180))
def test_cilia_stand_in_their_band_with_right_handed_frames(count, first, second, stroke_deg):
    sphere = Sphere(500, count, stroke_deg, latitudes_deg=[first, second])
    assert np.all(np.abs(sphere.latitude_deg - (first + second) / 2) <= abs(first - second) / 2 + 1e-6)
    assert sphere.frames @ sphere.frames.swapaxes(1, 2) == pytest.approx(np.tile(np.eye(3), (count, 1, 1)))
    assert np.linalg.det(sphere.frames) == pytest.approx(1) and sphere.frames[:, :, 2] == pytest.approx(
        sphere.directions
    )


def test_strokes_run_to_the_rear_and_turn_anticlockwise_as_seen_from_outside():
    strokes = Sphere(5, [[2, 0, 0], [0, 3, 0]], [0, 90]).frames[:, :, 1]
    assert strokes == pytest.approx(np.array([[0, 0, -1], [-1, 0, 0]]))
    assert Sphere(5, [[1, 0, 1]], frequencies=lambda latitude: 1 + latitude / 90).frequencies == pytest.approx([1.5])


@pytest.mark.parametrize(
    "arguments, message",
    [
        ((-1, 10), "sphere.radius_um"),
        ((10, 10**6), "sphere.cilia"),
        ((10, [[0, 0, 0]]), "at the centre"),
        ((10, [[1, 0, 0], [2, 0, 0]]), "coincide"),
        ((10, [[1, 0]]), "three finite numbers"),
        ((10, 5, 0, "false"), "True or False"),
    ],
)
def test_a_sphere_that_cannot_be_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Sphere(*arguments)


def test_angles_and_points_give_the_same_sphere(tmp_path):
    (tmp_path / "a.csv").write_bytes(TABLE)
    sphere = read_sphere(tmp_path / "a.csv", 20)
    assert sphere.directions[0] == pytest.approx([0, 1, 0]) and sphere.frequencies == pytest.approx(
        [30 / 32, 34 / 32, 1]
    )
    rows = [";".join(f"{value:.9f}".replace(".", ",") for value in row) + ";a" for row in 7 * sphere.directions]
    (tmp_path / "b.csv").write_text("\n".join(["X;Y;Z;Cell", *rows]))
    other = read_sphere(tmp_path / "b.csv", 20)
    assert other.bases == pytest.approx(sphere.bases, abs=1e-6) and other.account.unread == ["Cell"]
    (tmp_path / "d.csv").write_bytes(TABLE.replace(b"frequency_hz", b"CBF"))
    with pytest.raises(InputError, match="'CBF' could be the frequency"):
        read_sphere(tmp_path / "d.csv", 20)
    (tmp_path / "c.csv").write_text("x,y,z\n101,100,100\n100,101,100\n100,100,99\n99,100,100\n100,99,100\n")
    with pytest.warns(UserWarning, match="right-handed"):
        assert read_sphere(tmp_path / "c.csv", 20).bases[0] == pytest.approx([20, 0, 0], abs=1e-6)


@given(DAMAGE)
@pytest.mark.filterwarnings("ignore")
def test_a_damaged_table_is_read_or_refused_by_name(tmp_path_factory, damage):
    path = damaged(tmp_path_factory.mktemp("sphere") / "cilia.csv", TABLE, damage)
    try:
        assert np.isfinite(read_sphere(path, 20).frames).all()
    except InputError as error:
        assert "cilia.csv" in str(error)


@pytest.mark.parametrize(
    "k, m, kind",
    [
        (4.7, 0, "symplectic"),
        (-9.2, 2, "antiplectic"),
        (1, 6, "dexioplectic"),
        (1, -6, "laeoplectic"),
        (0, 0, "in-phase"),
    ],
)
def test_a_noisy_wave_gets_its_numbers_and_its_name(k, m, kind):
    found = measured(BALL, -wave_lags(BALL, k, m) + np.random.default_rng(0).normal(0, 0.4, BALL.count))
    assert (found["kind"], found["azimuthal_wave_number"], found["defects"]) == (kind, m, 0)
    assert found["meridional_wave_number"] == pytest.approx(k, abs=0.1)
    if k:
        assert found["wavelength_um"] == pytest.approx(2 * np.pi * 60 / np.hypot(k, m), rel=0.02)


def test_a_wave_is_named_against_the_stroke_and_set_as_it_is_measured():
    turned = Sphere(60, 400, stroke_deg=60)
    found = measured(turned, -wave_lags(turned, 8, 0))
    assert found["kind"] == "laeoplectic" and found["direction_deg"] == pytest.approx(-60)
    with pytest.warns(UserWarning, match="nearest that does"):
        found = measured(turned, wave_phases("key", turned, 47, 100))
    assert (found["wavelength_um"], found["direction_deg"]) == pytest.approx((47, 100), rel=0.05)


def test_a_ring_has_a_wave_around_it_only_and_no_direction_in_antiphase():
    wave, alternating = (measured(RING, -wave_lags(RING, 0, m)) for m in (-7, 20))
    assert (wave["kind"], wave["azimuthal_wave_number"], wave["known"]) == ("laeoplectic", -7, "along the row only")
    assert np.isnan(wave["meridional_wave_number"])
    assert alternating["kind"] == "antiphase" and np.isnan(alternating["direction_deg"])


def test_a_band_is_given_the_longest_of_its_aliases():
    band = Sphere(60, 200, latitudes_deg=[-10, 10])
    assert [measured(band, -wave_lags(band, 0, m))["azimuthal_wave_number"] for m in (3, 21, -34)] == [3, 21, -34]


def test_a_pair_of_vortices_is_counted():
    x, y, z = BALL.directions.T
    place = (y + 1j * z) / (1 + x)
    found = measured(BALL, -wave_lags(BALL, 5, 0) + np.angle((place - 0.2) / (place + 0.2)))
    assert found["kind"] == "symplectic" and found["defects"] * BALL.count == pytest.approx(2)


def grid(latitudes_deg, longitudes_deg):
    latitudes, longitudes = np.radians(np.meshgrid(latitudes_deg, longitudes_deg)).reshape(2, -1)
    return Sphere(50, direction_at(latitudes, longitudes))


def rows_and_rings(rows, rings, reach_deg=76, first_deg=0):
    return grid(np.linspace(-reach_deg, reach_deg, rings), first_deg + 360 * np.arange(rows) / rows)


EIGHT_ROWS, TWO_RINGS, ONE_ROW = rows_and_rings(8, 20), rows_and_rings(20, 2, 30), rows_and_rings(1, 20, first_deg=180)


@pytest.mark.parametrize("sphere", [EIGHT_ROWS, TWO_RINGS, ONE_ROW, rows_and_rings(2, 20), rows_and_rings(3, 40)])
def test_exact_rows_and_rings_in_phase_are_in_phase(sphere):
    found = measured(sphere, np.zeros(sphere.count))
    assert (found["kind"], found["correlation_length_um"]) == ("in-phase", np.inf)


@pytest.mark.parametrize("sphere", [EIGHT_ROWS, ONE_ROW])
def test_a_wave_along_exact_rows_is_not_taken_for_one_around_the_axis(sphere):
    found = measured(sphere, 8 * sphere.polar_angles)
    assert found["kind"] == "antiplectic" and found["wavelength_um"] == pytest.approx(2 * np.pi * 50 / 8)


@given(
    st.integers(3, 24), st.integers(2, 24), st.floats(20, 80), st.floats(-0.8, 0.8), st.floats(-1, 1),
    st.sampled_from([0, 0.05, 0.3]), st.integers(0, 359),
)  # fmt: skip
def test_a_wave_within_the_zone_of_exact_rows_and_rings_is_found(rows, rings, reach_deg, k_share, m_share, noise, seed):
    assume(rows * rings >= 24)
    sphere = rows_and_rings(rows, rings, reach_deg, first_deg=seed)
    k, m = k_share * 180 * (rings - 1) / (2 * reach_deg), round(m_share * ((rows - 1) // 2))
    found = measured(sphere, -wave_lags(sphere, k, m) + np.random.default_rng(seed).normal(0, noise, sphere.count))
    error = (0.011 + 7 * noise / sphere.count**0.5) / sphere.polar_angles.std()
    assert (found["azimuthal_wave_number"], found["known"], found["defects"]) == (m, "on the sphere", 0)
    assert found["meridional_wave_number"] == pytest.approx(k, abs=error)


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize(
    "sphere, k, m, kind, directions",
    [
        (EIGHT_ROWS, 0, 4, "antiphase", 2),
        (EIGHT_ROWS, 8, 4, "symplectic", 2),
        (TWO_RINGS, 3, 0, "antiphase", 2),
        (TWO_RINGS, 3, 1, "ambiguous", 2),
        (TWO_RINGS, 3, 10, "antiphase", 4),
    ],
)
def test_equally_short_aliases_leave_the_direction_open(sphere, k, m, kind, directions, noise):
    found = measured(sphere, -wave_lags(sphere, k, m) + np.random.default_rng(0).normal(0, noise, sphere.count))
    assert (found["kind"], found["known"]) == (kind, "up to an alias") and np.isnan(found["direction_deg"])
    assert found["tied_directions"].count("°") == directions


def test_a_row_says_which_wave_number_it_cannot_show():
    found = measure_waves(ONE_ROW, [0], -wave_lags(ONE_ROW, 5, 3))
    assert found.summary["known"] == "along the row only" and np.isnan(found.summary["azimuthal_wave_number"])
    assert "along the meridian is 5.0" in str(found) and "nan" not in str(found)
    angles = np.linspace(-0.4, 0.4, 24)
    oblique = Sphere(50, direction_at(angles, angles))
    assert measured(oblique, np.zeros(24))["kind"] == "in-phase"
    found = measure_waves(oblique, [0], 20 * angles)
    assert found.summary["wavelength_um"] == pytest.approx(2 * np.pi * 50 * 2**0.5 / 20, rel=0.05)
    assert found.summary["known"] == "along the row only" and "nan" not in str(found)


def test_a_narrow_patch_gets_no_wave_around_the_axis_from_noise():
    patch = grid(np.linspace(-40, 40, 15), [176, 180, 184])
    for noise in np.random.default_rng(0).normal(0, 0.4, (10, patch.count)):
        assert measured(patch, noise)["kind"] == "in-phase"
    assert measured(patch, -wave_lags(patch, 0, 9))["azimuthal_wave_number"] == 9


def test_defects_give_a_finite_correlation_length():
    sphere, random = Sphere(100, 3000), np.random.default_rng(0)
    field = np.exp(1j * (sphere.bases @ random.normal(0, 0.05, (3, 200)) + random.uniform(0, 7, 200))).sum(axis=1)
    found = measured(sphere, np.angle(field) - wave_lags(sphere, 25, 0))
    assert found["kind"] == "symplectic" and found["correlation_length_um"] == pytest.approx(1 / 0.05, rel=0.4)


@pytest.mark.parametrize("sphere", [Sphere(30, 20), Sphere(60, 150), RING, EIGHT_ROWS, TWO_RINGS, ONE_ROW])
def test_random_phases_get_no_wave_however_often_they_are_recorded(sphere):
    for phases in np.random.default_rng(2).uniform(0, 2 * np.pi, (25, sphere.count)):
        assert measured(sphere, np.tile(phases, (5, 1)))["kind"] == "none"
