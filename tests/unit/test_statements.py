"""Which statements survive a run's checks, and how a prediction is judged against a measurement."""

import numpy as np
import pandas as pd

from metachron.analysis.tissue.statements import in_words, survival
from metachron.experiments.measured import LAST_LOCKED, OPPOSED_COUPLING, PARALLEL_LAG, Measured
from metachron.experiments.table import markdown_page


def result(kind, direction_deg=np.nan, wavelength_um=np.nan, **more):
    wave = {"kind": kind, "direction_deg": direction_deg, "wavelength_um": wavelength_um, "row_axis_deg": np.nan}
    return wave | {"frequency_hz": 30.0} | more


def test_each_statement_is_counted_over_the_variants_and_names_those_in_which_it_fails():
    starts = pd.DataFrame(
        [result("laeoplectic", -80, 20), result("dexioplectic", 90, 14), result("dexioplectic", 99, 14)]
    )
    checks = [
        result("antiplectic", 140, 41, check="size", cilia=144),
        result("none", check="edges", boundary="open"),
        result("antiplectic", 175, 14, check="drive", drive="neighbours"),
        result("dexioplectic", 90, 14, check="bending", bends=True),
    ]
    assert list(in_words(survival(starts, pd.DataFrame(checks)))) == [
        "In 4 of 5 variants, there is a wave. That fails with open edges.",
        "In 2 of 5 variants, the wave travels to the left of the stroke. That fails in the first start, and with open "
        "edges, and with the drive calibrated among neighbours.",
        "In 1 of 5 variants, the wave is dexioplectic. That fails in the first start, and at a larger size of 144 "
        "cilia, and with open edges, and with the drive calibrated among neighbours.",
        "Over the variants, the wavelength ranges from 14.0 to 41.0 µm (in the 4 with a wave); the frequency is 30.0 "
        "Hz.",
    ]


def test_a_miss_stays_a_miss_and_a_calibration_is_no_agreement():
    rows = [
        OPPOSED_COUPLING.beside(0.017),
        OPPOSED_COUPLING.beside(0.018),
        OPPOSED_COUPLING.beside(np.nan),
        OPPOSED_COUPLING.beside(0.014, calibrated=True),
        LAST_LOCKED.beside(1.25),
        PARALLEL_LAG.beside(0.05),
        Measured("Volvox pair", "unmeasured").beside(3),
    ]
    verdicts = ["agrees", "misses", "misses", "no verdict", "misses", "agrees", "no verdict"]
    assert [row["verdict"] for row in rows] == verdicts
    assert "2 of 5 predictions agree" in markdown_page(pd.DataFrame(rows))
