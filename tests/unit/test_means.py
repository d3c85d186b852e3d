"""The window and the error of a mean over time, on series whose mean is known, and the digits that are quoted."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from metachron.analysis.fluid.means import Window
from metachron.analysis.tissue.tables import means_over_starts
from metachron.base.display import quoted


def estimate(window, times, values):
    return window.means({"x": window.cells(times, values)}, {}).estimate(lambda means: means["x"])


@given(st.floats(28, 60), st.floats(0.8, 1.3), st.floats(2.3, 6.9), st.floats(0, 7))
def test_swings_of_the_beat_and_the_flow_leave_the_mean_wherever_the_window_ends(duration, beat, flow_period, start):
    times = start + np.cumsum(np.random.default_rng(0).uniform(0.015, 0.025, 3400)) - 0.1
    of_beat, of_flow = np.cos(2 * np.pi * times / beat + 1), np.cos(2 * np.pi * times / flow_period)
    values = 1 + 20 * of_beat + 5 * of_beat**3 + 30 * of_flow + 3 * of_beat * of_flow
    assert estimate(Window(start, duration, beat, flow_period), times, values).value == pytest.approx(1, abs=0.003)


def test_a_flow_near_the_beat_is_averaged_over_whole_periods_of_their_lag():
    times = np.arange(-0.1, 60.1, 0.02)
    values = 1 + 10 * np.cos(2 * np.pi * times) * np.cos(2 * np.pi * 1.11 * times)
    assert estimate(Window(0, 60, 1, 1 / 1.11), times, values).value == pytest.approx(1, abs=0.003)
    slow_lag, locked = Window(0, 60, 1, 1 / 1.01), Window(0, 60, 1, 1)
    assert slow_lag.is_too_short and slow_lag.beats_needed == 400 and not locked.is_too_short


@pytest.mark.parametrize("memory, duration", [(0.2, 12), (0.2, 100), (4, 100)])
def test_the_error_is_about_the_scatter_between_independent_runs(memory, duration):
    times, window = np.arange(-30, duration + 0.1, 0.125), Window(0, duration, 1)
    noise = np.random.default_rng(0).normal(size=(200, len(times)))
    values, errors = np.array(
        [estimate(window, times, x) for x in lfilter([1], [1, -np.exp(-0.125 / memory)], noise)]
    ).T
    assert 0.9 < np.median(errors) / values.std() < 1.8
    assert np.mean(np.abs(values) > 3 * errors) <= 0.03


def test_a_steady_drift_counts_as_one_sample_and_one_beat_gives_no_error():
    times = np.arange(-0.1, 80.1, 0.05)
    assert estimate(Window(0, 80, 1), times, times).error > 80 / 12**0.5
    assert np.isnan(estimate(Window(0, 1, 1), times, times).error)
    assert not Window(0, 5, 1, 6.4).has_mean and Window(0, 7, 1, 6.4).has_mean


def test_the_error_over_starts_is_the_larger_of_their_spread_and_their_own():
    starts = {"start": [0, 1], "wide": [10.0, 14], "wide_error": 0.1, "close": [10, 10.1], "close_error": 2.0}
    table = means_over_starts(pd.DataFrame(starts | {"short": [1.0, 2], "short_error": [0.1, np.nan]}))
    assert list(table["measure"]) == ["wide", "close", "short"]
    assert list(table["error"]) == pytest.approx([2, 2**0.5, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "value, error, text",
    [
        (1901.3, 113, "1900 ± 110"),
        (791.26, 4.4, "791 ± 4"),
        (0.0051234, 0.00031, "0.0051 ± 0.0003"),
        (31.98765, 1e-7, "31.99"),
        (-2e-5, 0.3, "0.0 ± 0.3"),
        (414.2, np.nan, "about 410"),
        (0.0, 0.0, "0"),
    ],
)
def test_only_the_digits_that_the_error_supports_are_quoted(value, error, text):
    assert quoted(value, error) == text
