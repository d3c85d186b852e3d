"""A sample of the films of benchmarks/films.py, which have random waves, cameras and flaws."""

import runpy

import pytest
from helpers import ROOT


@pytest.mark.slow
def test_no_film_of_a_sample_is_wrong_in_silence_and_most_waves_are_found():
    benchmark = runpy.run_path(ROOT / "benchmarks" / "films.py", run_name=__name__)
    halved = [1005, 1026, 1028]  # a few of their pixels show a folded harmonic at half the beat's frequency
    outcomes = {seed: benchmark["verdict"](seed)[0] for seed in [*range(14), *halved]}
    assert "wrong" not in outcomes.values(), outcomes
    resolvable = [outcome for seed, outcome in outcomes.items() if benchmark["random_film"](seed).is_resolvable]
    assert len(resolvable) >= 6 and resolvable.count("right") >= 0.8 * len(resolvable), outcomes
