import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from metachron import Carpet, Kuramoto, Lattice, find_waves
from metachron.analysis import chimera, claims, disorder
from metachron.analysis.basins import count_basins, settle_random
from metachron.analysis.noise import noise_statistics
from metachron.analysis.phase_gradients import defect_density, local_phase_gradients, local_rows, ordered_domains
from metachron.analysis.settle import sorted_by_trajectory
from metachron.analysis.slices import _first_alike, settle_slice, slice_starts
from metachron.base.seeds import generator
from metachron.carpet.state import State
from metachron.geometry.sites import LatticeSites


def test_results_do_not_depend_on_chunks_or_lanes(carpet):
    whole = settle_random(carpet, 3, range(40), 2000)
    assert whole["cycles"].nunique() > 3
    chunks = sorted_by_trajectory([settle_random(carpet, 3, range(first, 40, 3)[::-1], 2000) for first in range(3)])
    pd.testing.assert_frame_equal(whole, chunks, check_exact=True)
    assert not whole["step"].equals(settle_random(carpet, 4, range(40), 2000)["step"])


def test_basin_shares_count_unconverged_starts_and_carry_bernoulli_errors(carpet):
    ends = pd.DataFrame({"wave": [2] + [5] * 7 + [9] * 2, "converged": [True] * 8 + [False] * 2})
    basins = count_basins(carpet, ends.assign(order=1.0, locked=True, stopped_early=False))
    assert basins[["wave", "count"]].to_numpy().tolist() == [[5, 7], [2, 1]]
    assert basins["error"].to_numpy() == pytest.approx(np.sqrt([0.021, 0.009]))


def test_a_slice_start_on_an_unstable_wave_does_not_count_as_converged_to_it():
    ring = Carpet(Lattice(type="chain", size=[8]), Kuramoto())
    starts = pd.DataFrame({"mx_per_um": ring.zone.k[[1, 4], 0], "my_per_um": 0.0})
    ends = settle_slice(ring, find_waves(ring), starts, range(2), 50)
    assert ends[["wave", "converged"]].to_numpy().tolist() == [[1, True], [4, False]]


def test_frequency_sets_are_rejected_at_the_chi_squared_rate():
    sets, draws = zip(*(disorder.frequency_set(256, 2e-3, 1, number) for number in range(400)), strict=True)
    assert np.abs(np.std(sets, axis=1) / 2e-3 - 1).max() <= 0.01
    accepted = chi2.cdf(256 * 1.01**2, 255) - chi2.cdf(256 * 0.99**2, 255)
    assert 400 / sum(draws) == pytest.approx(accepted, rel=3 / 400**0.5)


def test_representative_starts_share_out_as_the_basins_do():
    ends = pd.DataFrame({"trajectory": range(100), "wave": [7] + [4] * 13 + [2] * 86, "converged": True})
    assert sorted(ends["wave"][disorder.representative_starts(ends, 10)]) == [2] * 9 + [4]


def test_two_oscillators_lock_up_to_adlers_threshold():
    """Their frequencies differ by twice the spread, and they lock while that is below 2K."""
    pair = Carpet(Lattice(type="chain", size=[2]), Kuramoto(0.02))
    ends = disorder.settle_disordered(pair, 1, [0.01, 0.019, 0.021, 0.03], 3, np.array([0, 1]), range(24), 500)
    assert list(disorder.by_spread(ends)["synchronized"]) == [1, 1, 0, 0]
    summary = disorder.summarise_disorder(ends, 1)
    assert [summary[name] for name in ("low", "threshold", "high")] == pytest.approx([0.019, 0.02, 0.021])
    assert disorder.summarise_disorder(ends[ends["spread"] < 0.02], 1)["threshold"] is None


def test_weak_noise_excites_each_mode_as_linear_theory_says(carpet):
    """A mode that decays at the rate λ has the variance D/(Nλ)."""
    number = int(find_waves(carpet)["tau"].argmin())
    floquet, delays, integrator = (
        carpet.coupling.waves,
        carpet.lattice.positions @ carpet.zone.k[number],
        carpet.coupling.integrator(),
    )
    wave = floquet.wave(carpet.zone.k[number])
    integrator.load(np.arange(16), State.unbent(np.tile(wave.snapshot(delays), (16, 1))))
    for slot in range(16):
        integrator.add_noise(slot, 2e-6, generator(1, "noise", slot))
    integrator.advance(400)
    power = []
    for _ in range(60):
        integrator.advance(40)
        power.append(np.abs(carpet.zone.transform(integrator.states.phases - wave.snapshot(delays))) ** 2)
    ratio = np.mean(power, axis=(0, 1))[1:] * 64 * -floquet.spectrum(wave)[1:].real * wave.omega / (2 * np.pi * 2e-6)
    assert ratio.mean() == pytest.approx(1, abs=0.05)
    assert np.abs(ratio - 1).max() < 0.25


def test_a_noisy_chain_decorrelates_as_the_xy_chain_does():
    """Bonds of an open chain are independent, with ⟨cos Δ⟩ = I1(β)/I0(β) and β = K/2D."""
    from scipy.special import i0, i1

    chain = Carpet(Lattice(type="chain", size=[100], boundary="open"), Kuramoto(0.1))
    correlation = noise_statistics(chain, np.zeros(2), [0.01], 16, 8000, 1)[1]["correlation"]
    assert correlation[:4].to_numpy() == pytest.approx((i1(5) / i0(5)) ** np.arange(4), abs=0.01)


@pytest.mark.parametrize("kind", ["triangular", "square"])
def test_a_vortex_on_a_wave_is_one_defect(kind):
    lattice, k = Lattice(type=kind, size=(10, 10), boundary="open"), np.array([0.15, -0.1])
    vortex = np.angle((lattice.positions - [80.3, 70.1]) @ [1, 1j])
    assert defect_density(lattice, np.array([vortex, 0 * vortex]) - lattice.positions @ k, k) == pytest.approx(
        [0.01, 0]
    )


def test_two_waves_side_by_side_are_two_domains_with_their_own_wave_vectors():
    lattice, left, right = Lattice(boundary="open"), np.array([0.1, 0.05]), np.array([-0.06, -0.1])
    x = lattice.positions
    phases = np.where(x[:, 0] < 140, -x @ left, -x @ right)
    assert local_phase_gradients(LatticeSites.whole(lattice), phases)[0][[0, -1]] == pytest.approx(
        np.array([left, right])
    )
    assert (ordered_domains(lattice, phases), ordered_domains(lattice, -x @ left)) == (2, 1)


def test_an_open_pair_locks_at_the_sakaguchi_frequency():
    pair = Carpet(Lattice(type="chain", size=[2], boundary="open"), Kuramoto(0.04, 0.3))
    assert local_rows(pair, np.zeros(2))["omega"].to_numpy() == pytest.approx(1 + 0.02 * np.sin(0.3), abs=1e-7)


@pytest.mark.parametrize(
    ("split", "shown", "followed"), [(0, [0], 16), (3, [0, 3], 16), (37, [0, 37], 48), (99, [0], 61)]
)
def test_a_lone_chimera_is_found_wherever_it_lies_in_the_slice(monkeypatch, split, shown, followed):
    frozen = Carpet(Lattice(type="chain", size=(40,)), Kuramoto(0.0))
    two_waves = np.cumsum(np.repeat([0, np.pi], 20))
    monkeypatch.setattr(chimera, "off_lattice_start", lambda _, m: two_waves * (m[0] == split))
    numbers = np.arange(60, 0, -1)
    ends = pd.DataFrame({"mx_per_um": numbers, "my_per_um": 0.0, "order": numbers / 100, "converged": False})
    found = chimera.find_chimeras(frozen, np.zeros(2), ends, 50)
    assert (list(found["m"][:, 0]), found["followed"]) == (shown, followed)
    assert list(found["chimera"]) == [number == split for number in shown]
    assert found["times"] == pytest.approx(np.tile([0, 25, 50], (len(shown), 1)))


def test_claims_hold_fail_or_do_not_apply():
    findings = [("beta", 0.044, None), ("exponent", 2.2, 0.01), ("order", None, None), ("first", 0.1, 0.01)]
    table = claims.validate(findings, {"size": "another cell"}).set_axis(list(claims.CLAIMS))
    assert (
        list(table["holds"][["beta", "exponent", "order", "first", "qx"]])
        == [True, False, False] + ["not applicable"] * 2
    )


@pytest.mark.slow
def test_stopping_when_a_fate_is_certain_changes_no_fate(carpet):
    plain, early = (settle_random(carpet, 1, range(96), 3000, shortcut_from=first) for first in (np.inf, 0))
    assert plain["converged"].all() and early["converged"].all()
    assert list(early["wave"]) == list(plain["wave"])
    assert early["cycles"].sum() < 0.6 * plain["cycles"].sum()


@pytest.mark.slow
def test_a_slice_with_shortcuts_has_the_rows_and_fates_of_the_plain_one(carpet):
    waves = find_waves(carpet)
    starts = slice_starts(carpet, waves, 9, 4)
    plain = settle_slice(carpet, waves, starts, range(len(starts)), 2000)
    quick = sorted_by_trajectory(
        [settle_slice(carpet, waves, starts, range(job, len(starts), 3), 2000, True) for job in range(3)]
    )
    pd.testing.assert_frame_equal(quick[starts.columns], starts)
    # A start that repeats another differs from it by rounding, which a chaotic transient can blow up.
    first = _first_alike(carpet, starts[["mx_per_um", "my_per_um"]].to_numpy())
    assert len(set(first[:81])) == 48
    assert list(quick["wave"][plain["converged"][first].to_numpy()]) == list(
        plain["wave"][first][plain["converged"][first]]
    )


@pytest.mark.slow
def test_skipping_starts_that_agree_gives_the_same_shares_within_their_errors(carpet):
    arguments = carpet, 1, [0.0005, 0.003, 0.005], 8, np.arange(6), range(144), 2000
    plain, quick = (disorder.settle_disordered(*arguments, shortcut) for shortcut in (False, True))
    assert len(quick) < 0.7 * len(plain)
    pd.testing.assert_frame_equal(quick, plain.iloc[quick["trajectory"]].reset_index(drop=True))
    shares = disorder.by_spread(quick).set_index("spread")["synchronized"]
    assert shares.to_numpy() == pytest.approx(disorder.by_spread(plain)["synchronized"].to_numpy(), abs=0.5 / 8**0.5)
    assert disorder.by_wave(quick).groupby("spread")["fraction"].sum().to_numpy() == pytest.approx(
        shares[shares > 0].to_numpy()
    )
