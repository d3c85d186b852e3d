"""What reaches a mouth, against closed forms and a plain count of tracers."""

import numpy as np
import pytest

from metachron import Body, Carpet, Flow, InputError, Sphere, free_beating, impose

pytestmark = pytest.mark.xdist_group("many-body")


def held_in(stream, many_body):
    """A sphere of 10 µm, whose one cilium is far from its front, and too slow to matter."""
    ball = Body((10, 10, 10), [[0, 0, -10]], free=False)
    return impose(Carpet(ball, many_body, flow=stream), [0])


def test_the_flow_into_a_disc_before_a_sphere_is_that_of_stokess_stream_function(many_body):
    speed, distance = 2e4, np.hypot(14, 5)
    expected = np.pi * 5**2 * speed * (1 - 1.5 * 10 / distance + 0.5 * (10 / distance) ** 3)
    found = held_in(Flow(speed_um_per_s=speed / 4, elevation_deg=-90), many_body).feeding(
        [0, 0, 14], 5, cycles=2, tracers=256
    )
    for name in ("flow_rate_um3_per_s", "inflow_um3_per_s", "tracer_rate_um3_per_s"):
        assert found.summary[name] == pytest.approx(expected / 4, rel=0.03)
        assert found.errors[name] < 0.03 * found.summary[name]


def test_fluid_that_only_swings_through_the_disc_is_not_counted_again(many_body):
    beating = held_in(Flow(speed_um_per_s=100, elevation_deg=-90, frequency_hz=16), many_body)
    found = beating.feeding([0, 0, 100], 5, cycles=4, tracers=256)
    swinging = np.pi * 5**2 * 100 * 2 / np.pi * (1 - 1.5 * 10 / 100)
    assert found.maps["tracer_rates_um3_per_s"][0] == pytest.approx(swinging, rel=0.02)
    assert found.summary["tracer_rate_um3_per_s"] < 0.05 * swinging


def test_the_tracers_rate_is_that_at_which_a_cloud_of_them_first_arrives(many_body):
    """The disc lies among the cilia, where its rate differs from the mean flow."""
    beating = impose(Carpet(Sphere(8, 6, free=False), many_body), np.arange(6.0))
    centre, radius, half = np.array([0, 0, 13.0]), 3.0, 8.0
    cloud = centre + np.random.default_rng(0).uniform(-half, half, (12_000, 3))
    times, places = beating.tracers(cloud[np.linalg.norm(cloud, axis=1) > 8], 3)
    offsets = places - centre
    arrives = (offsets[1:, :, 2] * offsets[:-1, :, 2] < 0) & (
        np.linalg.norm(offsets[1:, :, :2] + offsets[:-1, :, :2], axis=-1) < 2 * radius
    )
    first = times[1:][arrives.argmax(axis=0)[arrives.any(axis=0)]]
    assert np.abs(offsets[0, arrives.any(axis=0)]).max() < 0.98 * half  # so the cloud is large enough
    count = np.sum(first > 1.001)
    counted = count * (2 * half) ** 3 / 12_000 * 32 / 2
    found = beating.feeding(centre, radius, cycles=3)
    assert found.maps["tracer_rates_um3_per_s"][1:].mean() == pytest.approx(counted, rel=3 / count**0.5)


@pytest.mark.parametrize("phase", [0, 0.1])
def test_fluid_that_swings_as_it_drifts_arrives_at_the_rate_of_its_drift_whatever_the_starting_phase(many_body, phase):
    cell = Sphere(10, 12, free=False, latitudes_deg=(60, 20))
    found = impose(Carpet(cell, many_body), np.full(12, phase)).feeding([0, 0, 100], 3, cycles=3, tracers=2048)
    assert found.maps["tracer_rates_um3_per_s"][0] > 3 * found.summary["flow_rate_um3_per_s"]
    assert found.summary["tracer_rate_um3_per_s"] == pytest.approx(found.summary["flow_rate_um3_per_s"], rel=0.03)


def test_a_swimmer_sweeps_its_own_speed_through_a_distant_disc(many_body):
    beating = free_beating(Carpet(Sphere(8, 8), many_body), np.arange(8.0), 10)
    found, swept = (
        beating.feeding([0, 0, 150], 2, cycles=2, tracers=64),
        np.pi * 2**2 * beating.summary["speed_um_per_s"],
    )
    assert found.summary["flow_rate_um3_per_s"] == pytest.approx(swept, rel=0.02)
    assert "The disc does not disturb the flow" in str(found) and found.errors["tracer_rate_um3_per_s"] > 0


@pytest.mark.parametrize("centre", [[0, 0, 10], [0, 0, 2], [0, 0, 9]])
def test_a_mouth_that_lies_on_the_body_or_in_it_is_refused(many_body, centre):
    with pytest.raises(InputError, match=r"mouth\.centre: .* no opening"):
        held_in(None, many_body).feeding(centre, 4)
