"""A mirrored beat or layout gives the mirrored statement in every target that names a direction."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import TABLES, TEST_CONFIG, snakemake

pytestmark = pytest.mark.slow
SWAPPED = {"dexioplectic": "laeoplectic", "laeoplectic": "dexioplectic", "left": "right", "right": "left"}
MIRRORED = pd.read_csv(TABLES / "mirrored_beat.csv")


def in_a_mirror(text):
    return re.sub("|".join(SWAPPED), lambda found: SWAPPED[found[0]], text)


def both_ways(folder, targets, **keys):
    """The results of the beat and of its mirror image."""
    for name, sign in (("own", -1), ("mirror", 1)):
        MIRRORED.assign(x_um=sign * MIRRORED["x_um"]).to_csv(folder / f"{name}.csv", index=False)
        config = {"run": name, "beat": {"source": "centrelines", "path": f"{name}.csv"}}
        config |= {key: value(-sign) if callable(value) else value for key, value in keys.items()}
        (folder / f"{name}.yaml").write_text(yaml.safe_dump(config))
        snakemake(folder, *targets, "--configfile", TEST_CONFIG, f"{name}.yaml")
    return folder / "results" / "own", folder / "results" / "mirror"


def assert_mirrored_rows(own, mirror, values, within):
    """Rows are matched by their name, since the label of a tied wave is that of one alias."""

    def by_name(table, is_mirror):
        turn = -1 if is_mirror else 1
        kinds = table["kind"].map(in_a_mirror) if is_mirror else table["kind"]
        directions = np.round(turn * table["direction_deg"], 3) % 360
        named = table.assign(kind=kinds, direction=directions, axis=np.round(turn * table["row_axis_deg"], 3) % 180)
        return named[named["tied_directions"].isna() | (kinds == "antiphase")]

    keys = ["kind", "direction", "axis"]
    first, second = (by_name(*pair).sort_values([*keys, "wavelength_um"]) for pair in ((own, False), (mirror, True)))
    assert first[keys].astype(str).to_numpy().tolist() == second[keys].astype(str).to_numpy().tolist()
    assert first[values].to_numpy(float) == pytest.approx(second[values].to_numpy(float), abs=within)


def test_a_mirrored_beat_mirrors_the_waves_the_basins_the_pumping_and_the_packing(tmp_path):
    own, mirror = both_ways(tmp_path, ["waves", "basins", "infinite", "pumping", "packing"])
    for name, values, within in [
        ("waves/waves.csv", ["omega", "max_exponent"], 1e-3),
        ("infinite/infinite.csv", ["omega"], 1e-3),
        ("packing/packing.csv", ["spacing_um"], 0.05),
    ]:
        assert_mirrored_rows(pd.read_csv(own / name), pd.read_csv(mirror / name), values, within)
    first, second = (pd.read_csv(run / "basins" / "basins.csv").iloc[0] for run in (own, mirror))
    assert (first["kind"], second["kind"]) == ("antiphase", "antiphase")
    assert (first["row_axis_deg"], second["row_axis_deg"]) == pytest.approx((-30, 30))
    first, second = (pd.read_csv(run / "pumping" / "waves.csv") for run in (own, mirror))
    assert first["flow_direction_deg"].mean() == pytest.approx(-second["flow_direction_deg"].mean(), abs=0.2)
    assert in_a_mirror(first["kind"][first["efficiency"].argmax()]) == second["kind"][second["efficiency"].argmax()]
    first, second = ((run / "summary.md").read_text() for run in (own, mirror))
    for pattern in ("antiphase, with (.*)", r"packs cilia most densely.* is (.*)\."):
        own_words, mirror_words = in_a_mirror(re.findall(pattern, first)[0]), re.findall(pattern, second)[0]
        assert set(own_words.split(" or ")) == set(mirror_words.split(" or "))


def test_a_mirrored_and_turned_tissue_has_the_mirrored_wave_and_flow(tmp_path):
    bases = np.ravel(np.arange(6)[:, None] * 5 + 1j * np.arange(5) * 5.5)

    def tissue(hand):
        turn = 0 if hand == 1 else 40
        places = (hand * bases.real + 1j * bases.imag) * np.exp(1j * np.radians(turn))
        table = pd.DataFrame({"x_um": places.real, "y_um": places.imag, "stroke_deg": 90 + turn})
        table.to_csv(tmp_path / f"tissue{hand}.csv", index=False)
        start = {"wavelength_um": 20, "direction_deg": 80 * hand}
        return {"path": f"tissue{hand}.csv", "start": start, "starts": 1, "cycles": 4, "checks": []}

    runs = both_ways(tmp_path, ["tissue"], tissue=tissue, coupling={"model": "many-body"})
    first, second = (pd.read_csv(run / "tissue" / "starts.csv").iloc[0] for run in runs)
    assert (first["kind"], second["kind"]) == ("dexioplectic", "laeoplectic")
    assert first["direction_deg"] == pytest.approx(-second["direction_deg"], abs=2)
    assert first["transport_deg"] - 90 == pytest.approx(130 - second["transport_deg"], abs=2)
