"""Where a sphere's cilia stand, how its table is read, and how its waves are measured."""

import numpy as np
import pytest
from helpers import DAMAGE, damaged
from hypothesis import given
from hypothesis import strategies as st

from metachron import InputError, Sphere, measure_waves, read_sphere
from metachron.analysis.tissue.starts import wave_phases
from metachron.measures.sphere import wave_lags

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
    assert other.bases == pytest.approx(sphere.bases, abs=1e-6) and other.account.unread == ["cell"]
    (tmp_path / "d.csv").write_bytes(TABLE.replace(b"frequency_hz", b"CBF"))
    with pytest.raises(InputError, match="'cbf' may hold strokes or frequencies"):
        read_sphere(tmp_path / "d.csv", 20)
    (tmp_path / "c.csv").write_text("x,y,z\n101,100,100\n100,101,100\n100,100,99\n99,100,100\n100,99,100\n")
    with pytest.raises(InputError, match="subtract the body's centre"):
        read_sphere(tmp_path / "c.csv", 20)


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


@pytest.mark.parametrize("sphere", [Sphere(30, 20), Sphere(60, 150), RING], ids=["few", "many", "ring"])
def test_random_phases_get_no_wave_however_often_they_are_recorded(sphere):
    for phases in np.random.default_rng(2).uniform(0, 2 * np.pi, (25, sphere.count)):
        assert measured(sphere, np.tile(phases, (5, 1)))["kind"] == "none"
