"""The guard on every summary: what should not matter changes no number by more than its stated error.

The cases cover every pair of features. tests/invariance.py has the tables.
"""

from dataclasses import replace
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest
from invariance import CHANGES, FEATURES, OWN_CASES, RESULTS, Change, Setup, Word, covering_set

from metachron import Carpet, ManyBody, State, impose, integrate, measure_waves, read_beat
from metachron.analysis.tissue.checkpoints import integrate_with_checkpoints, read_run
from metachron.analysis.tissue.measured import measure_start
from metachron.base.display import SIGNIFICANT
from metachron.base.fourier import phase_grid
from metachron.carpet.filaments.dynamics import states_after
from metachron.friction.responses import solve_responses
from metachron.mesh.tube import TubeMesh

CASES = covering_set(FEATURES)
ALL_CASES = CASES + OWN_CASES
SETTLING_CYCLES = 120
NUDGE = 1e-6  # in rad
ERRORS = 3  # by which two results may differ, where both of their errors count


@cache
def responses(scale, mirrored, length_um):
    beat = read_beat("paramecium", length_um * scale).scaled(-1 if mirrored else 1, 1)
    mesh = TubeMesh(radius_um=0.125 * scale, lift_um=0.25 * scale, along=16, around=4)
    return solve_responses(beat, mesh, phase_grid(12), "exact", 4)


@cache
def model(scale, mirrored, is_mixed):
    lengths = {"main": 10, "short": 7} if is_mixed else {"main": 10}
    return ManyBody.from_responses({name: responses(scale, mirrored, length) for name, length in lengths.items()})


def carpet_of(setup):
    beats = model(setup.scale, setup.mirrored, setup.layout.beats is not None)
    return Carpet(setup.layout, beats, mechanics=setup.mechanics, flow=setup.flow)


def settled(setup):
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, setup.layout.count)
    return integrate(carpet_of(setup), phases, SETTLING_CYCLES).final if setup.is_free else State.unbent(phases)


def results(setup, start, folder):
    """As a run writes them: each number, and its `_error` if it has one."""
    carpet, start = carpet_of(setup), State(start.phases[setup.order], start.bends[setup.order], start.time)
    if not setup.is_free:
        phases = start.phases + 2 * np.pi * setup.delay
        beating = impose(carpet, phases)
        errors = {f"{name}_error": error for name, error in beating.errors.items()}
        return measure_waves(setup.layout, [0], phases).summary | beating.summary | errors
    if setup.delay:
        *_, start = states_after(carpet.coupling.cilia, start, 2, setup.delay)
    integrate_with_checkpoints(carpet, start, setup.cycles, folder / "run.npz", "", measured_from=0)
    return measure_start(carpet, *read_run(folder / "run.npz")).results


def is_withheld(value):
    return str(value) in ("nan", "inf", "none")


def is_chaotic(setup, start):
    """Whether a nudge of the size of a rounding error grows ten thousand times within the run."""
    nudged = replace(start, phases=start.phases + NUDGE * np.linspace(-1, 1, len(start.phases)))
    ends = [integrate(carpet_of(setup), state, setup.cycles).final.phases for state in (start, nudged)]
    return np.abs(ends[0] - ends[1]).max() > 1e4 * NUDGE


def fault(name, own, other, change, chaotic):
    """What is wrong with this result after the change, if anything."""
    if name not in RESULTS:
        return "is not known to the guard: add it to RESULTS"
    rule, value, found = RESULTS[name], own[name], other[name]
    if rule.of_wave and (change.moves_the_window or chaotic) and own["state"] not in ("locked", "one record"):
        return None  # a wave that is not locked has no one pattern, and its results describe the measured time
    if rule.rests_on and is_withheld(value) != is_withheld(found):
        given = other if is_withheld(value) else own
        is_marginal = given[rule.rests_on] < 2 * SIGNIFICANT * given[f"{rule.rests_on}_error"]
        return None if is_marginal else f"is {found}, not {value}"
    expected = rule.expected(value, change)
    if isinstance(rule, Word) or not np.isfinite(expected + found):
        return None if str(found) == str(expected) else f"is {found}, not {expected}"
    if rule.within is None:
        allowed = ERRORS * np.hypot(own[f"{name}_error"] * rule.factor(change), other[f"{name}_error"])
    else:
        allowed = rule.within * (abs(expected) if rule.size else 1) + rule.scatter * abs(expected)
    difference = found - expected
    if rule.repeats_deg:
        difference = (difference + rule.repeats_deg / 2) % rule.repeats_deg - rule.repeats_deg / 2
    is_within = abs(difference) <= allowed + 1e-9 * abs(expected)
    return None if is_within else f"is {found:.5g}, not {expected:.5g} ± {allowed:.2g}"


def faults(own, other, change, chaotic=False):
    assert own.keys() == other.keys()
    names = [name for name in own if not (name.endswith("_error") and name.removesuffix("_error") in own)]
    return [f"{name} {text}" for name in names if (text := fault(name, own, other, change, chaotic))]


@pytest.mark.slow
@pytest.mark.xdist_group("invariance")
@pytest.mark.filterwarnings("ignore:The flow still changes steadily")  # and the errors must hold all the same
@pytest.mark.parametrize("case", ALL_CASES, ids=[", ".join(case) for case in ALL_CASES])
def test_what_should_not_matter_changes_no_result_beyond_its_error(case, tmp_path):
    setup = Setup.of(*case)
    start = settled(setup)
    own, found = results(setup, start, tmp_path), []
    for name, change in CHANGES.items():
        other = results(change.applied_to(setup), start, tmp_path)
        # In chaos, the least numerical difference leads to another stretch of the motion. The means must still agree.
        chaotic = faults(own, other, change) and setup.is_free and is_chaotic(setup, start)
        found += [f"{name}: {text}" for text in faults(own, other, change, chaotic)]
    assert not found, "\n".join(found)
    for name in ("frequency_hz", "power_pw"):  # so that large errors cannot hide a fault
        assert own[f"{name}_error"] < 0.03 * own[name]


def test_the_cases_cover_every_pair_of_features():
    for first, second in combinations(range(len(FEATURES)), 2):
        assert {(case[first], case[second]) for case in CASES} == set(product(FEATURES[first], FEATURES[second]))


def test_the_guard_finds_an_unknown_result_a_wrong_unit_a_wrong_hand_and_a_missing_error():
    own = {"thrust_pn": 10.0, "thrust_pn_error": 0.1, "handedness": "left", "flux_deg": 170.0, "flux_deg_error": 1.0}
    turn = Change(turn=20)
    assert not faults(own, own | {"thrust_pn": 10.3, "flux_deg": -171.0}, turn)
    assert faults(own | {"new": 1}, own | {"new": 1}, Change()) == ["new is not known to the guard: add it to RESULTS"]
    assert faults(own, own, Change(size=2)) == ["thrust_pn is 10, not 40 ± 1.2"]
    assert faults(own, own | {"flux_deg": 10.0}, replace(turn, turn=0, mirror=True)) == [
        "handedness is left, not right"
    ]
    assert faults(own, own | {"thrust_pn_error": np.nan}, Change())
