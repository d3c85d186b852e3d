"""The verdicts on differences, and the configs and folders of conditions."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from metachron import InputError
from metachron.analysis.compare.differences import DIFFERS, NO_ERROR, TOO_FEW, WITHIN_ERROR, differences
from metachron.analysis.compare.rows import tissue_row, with_box_resolution, with_missing_parts
from metachron.analysis.compare.words import compare_in_words
from metachron.analysis.tissue.tables import means_over_starts
from metachron.pipeline.loading import load_config
from metachron.pipeline.plan import Plan
from metachron.pipeline.preflight import check_target
from metachron.pipeline.variants import conditions_of, folder_name, with_beat


def compared(name, first, second):
    rows = [
        {"condition": str(n)} | dict(zip([name, f"{name}_error", f"{name}_dof"], one, strict=False))
        for n, one in enumerate((first, second))
    ]
    return differences(pd.DataFrame(rows)).iloc[0]


def plan_of(**keys):
    return Plan(
        load_config({"coupling": {"model": "many-body"}, "lattice": {"size": [4, 4], "spacing_um": 4}}, keys),
        "r",
        ROOT / "scripts",
    )


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ((100, 3), (116, 4), DIFFERS),
        ((100, 3), (114, 4), WITHIN_ERROR),
        ((100, 3, 1), (120, 4, 1), TOO_FEW),
        ((100, 3, 1), (200, 4, 1), DIFFERS),
        ((100, np.nan), (200, 4), NO_ERROR),
        ((100, 0), (101, 0), NO_ERROR),
    ],
)
def test_a_difference_is_judged_by_both_errors_and_by_how_well_those_are_known(first, second, verdict):
    assert compared("power_pw", first, second)["verdict"] == verdict


def test_directions_differ_the_short_way_round():
    assert compared("direction_deg", (179, 2), (-179, 2))[["difference", "verdict"]].tolist() == [
        pytest.approx(2),
        WITHIN_ERROR,
    ]


@pytest.mark.parametrize("starts", [2, 3])
def test_two_samples_of_one_population_seldom_differ(starts):
    random, rows = np.random.default_rng(1), []
    for number in range(300):
        each = pd.DataFrame({"power_pw": random.normal(10, 1, starts), "power_pw_error": 0.01})
        rows.append({"condition": str(number)} | tissue_row(means_over_starts(each), each, is_imposed=True))
    verdicts = [differences(pd.DataFrame(rows[n : n + 2]))["verdict"].item() for n in range(0, 300, 2)]
    assert verdicts.count(DIFFERS) <= 3


def test_one_step_of_a_periodic_box_is_no_difference_in_wavelength():
    rows = [{"condition": str(n), "wavelength_um": 60 / n, "direction_deg": 90} for n in (5, 6, 8)]
    rows = [
        with_box_resolution(row | {"wavelength_um_error": 0, "direction_deg_error": 0}, 60 * np.eye(2)) for row in rows
    ]
    found = differences(pd.DataFrame(rows)).query("measure == 'wavelength_um'")
    assert found["verdict"].tolist() == [WITHIN_ERROR, DIFFERS]


def test_a_condition_may_nest_its_keys_or_write_them_with_dots():
    base = {"beats": {"b": {"lean_deg": -5}}, "tissue": {"beat_shares": {"b": 0.5}}}
    dotted = {"beat.amplitude": 0.5, "beats.b.amplitude": 0.7, "tissue.beat_shares.b": 0.1}
    nested = {"beat": {"amplitude": 0.5}, "beats": {"b": {"amplitude": 0.7}}, "tissue": {"beat_shares": {"b": 0.1}}}
    found = conditions_of(load_config(base, {"conditions": {"one": dotted, "other": nested, "plain": None}}))
    assert found["one"] == found["other"] != found["plain"]
    assert found["one"].beats == {"b": {"lean_deg": -5, "amplitude": 0.7}}


def test_any_name_gets_a_plain_folder_of_its_own():
    folders = [folder_name(name) for name in ("wt", "WT", "dnah5-/-", "dnah5+/-", "../up", "µ", "10% DMSO", "{run}")]
    assert len({name.lower() for name in folders}) == 8 and folders[0] == "wt"
    assert all(name.replace("-", "").isalnum() and name.isascii() for name in folders)


def test_conditions_share_the_solves_of_equal_beats():
    weak = {"beat.amplitude": 0.5}
    mixed = {"beats": {"weak": {"amplitude": 0.5}}, "tissue.beat_shares": {"weak": 0.5}}
    plan = plan_of(
        conditions={
            "a": {"tissue.immotile_share": 0.2},
            "b": weak,
            "c": weak | {"seed": 2},
            "d": mixed,
        }
    )
    owners = [plan.owner(folder, "responses") for run in plan.conditions for folder in plan.beat_folders(run)]
    assert owners == ["r", "r/conditions/b", "r/conditions/b", "r", "r/conditions/b"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"beat.amplitud": 0.5}, "conditions.x: 'beat.amplitud' is no config key. Did you mean beat.amplitude"),
        ({"beat.amplitude": 2}, "conditions.x: With beat.amplitude: 2.*works is 1.1"),
        ({"coupling.model": "kuramoto"}, "cannot change coupling.model"),
        ({"noise.cycles": 200}, "conditions.x: noise.cycles has no effect"),
        ({"tissue.imposed": "random"}, "conditions.x: .*cannot switch"),
    ],
)
def test_a_condition_that_cannot_be_compared_is_refused_by_its_name(changes, words):
    with pytest.raises(InputError, match=words):
        check_target(plan_of(conditions={"x": changes, "control": {}}), "compare")


def test_transports_that_point_every_way_have_no_mean_and_those_that_agree_keep_theirs():
    def mean(degrees):
        each = {"transport_um_per_s": [0.39, 0.55, 0.49, 0.78], "transport_um_per_s_error": 0.01}
        table = means_over_starts(pd.DataFrame(each | {"transport_deg": degrees, "transport_deg_error": 1.0}))
        return table.set_index("measure")[["mean", "error"]].to_numpy()

    (size, error), (direction, _) = mean([-70, 108, -100, 109])
    assert size == pytest.approx(0.13, abs=0.01) and error > size and np.isnan(direction)
    (size, error), (direction, _) = mean([89, 91, 89, 91])
    assert (size, error, direction) == pytest.approx((0.5525, 0.083, 90), abs=0.001)


def test_transports_without_a_direction_are_not_averaged_to_zero():
    each = {"transport_um_per_s": [450.0, 236], "transport_um_per_s_error": [299.0, 154], "transport_deg": np.nan}
    size = means_over_starts(pd.DataFrame(each)).iloc[0]
    assert (size["mean"], size["error"]) == pytest.approx((343, 343))


def words_on(first, second):
    table = with_missing_parts(pd.DataFrame([{"condition": "a"} | first, {"condition": "b"} | second]))
    return next(line for line in compare_in_words(table, differences(table), False) if line.startswith("From"))


def test_the_words_give_a_change_that_is_undecided_and_compare_only_what_is_pumped():
    power = {"power_pw": 9.0, "power_pw_error": 0.1, "power_pw_dof": 1}
    assert "the power goes from 9.00 to 8.20 pW, but there are too few" in words_on(power, power | {"power_pw": 8.2})
    still = power | {"clearance_um_per_s": 50.0, "clearance_um_per_s_error": 1.0}
    pumped = {"pumped_clearance_um_per_s": 40.0, "pumped_clearance_um_per_s_error": 1.0, "drag_clearance_um_per_s": 99}
    text = words_on(still, still | pumped | {"clearance_um_per_s": 159.0})
    assert "the pumped part of the flow over the whole surface falls by 10" in text and "rises" not in text
    assert "measured 21.6 µm above the wall, not 7.2" in words_on(
        *(power | {"transport_height_um": z} for z in (7.2, 21.6))
    )


def test_a_condition_that_can_change_nothing_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text("x_um,y_um,frequency_hz\n0,0,10\n3,0,10\n")
    for key in ("beat.frequency_hz", "lattice.spacing_um"):
        plan = plan_of(tissue={"path": str(tmp_path / "t.csv")}, conditions={"a": {}, "b": {key: 5}})
        with pytest.raises(InputError, match=f"conditions.b: {key} has no effect"):
            check_target(plan, "compare")


def test_a_beat_of_another_file_takes_none_of_the_main_beats_edits():
    config = load_config(
        {"beat": {"amplitude": 0.5}, "beats": {"own": {"example": "volvox"}, "short": {"length_um": 5}}}
    )
    assert [with_beat(config, name).beat.amplitude for name in config.beats] == [1, 0.5]
