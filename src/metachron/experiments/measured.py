"""The measured values, each with its source."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

BRUMLEY = "Brumley, Wan, Polin & Goldstein 2014, eLife 3:e02750"
PEDLEY = "Pedley, Brumley & Goldstein 2016, J. Fluid Mech. 798:165"
WEI = "Wei et al. 2024, eLife 86102"
MACHEMER = "Machemer 1972, as quoted by Solovev & Friedrich 2022"
BOSO = "pooled by Velho Rodrigues, Lisicki & Lauga, github.com/marcos-fvr/BOSO-micro"
KATSU_KIMURA = "Katsu-Kimura et al. 2009"
LAAN_FUNFAK = "Laan, Kourkoulou & Ramirez-San Juan (382 µm/s), and Funfak et al. 2015 as quoted in BOSO (784 µm/s)"
BRETTE = "constants of the model in github.com/romainbrette/Paramecium-model"

# One rule for all rows, which is no test of significance: most sources give no error.
CLOSE = 0.25  # ours agrees if it is within this share of the measured value
CLOSE_DEG, CLOSE_CYCLES = 15, 0.1  # or for a direction or a phase difference, within this much


@dataclass(frozen=True)
class Measured:
    """Ours agrees if it lies `within` so much of the `value`, or by default within a quarter of it.

    A `share` is a statement that was seen to hold, and ours is the share of runs in which it does. An `interval` has
    its middle as the value.
    """

    experiment: str
    quantity: str
    value: float = np.nan
    unit: str = ""
    source: str = ""
    within: float | None = None
    kind: Literal["number", "interval", "share", "upper bound"] = "number"

    @property
    def tolerance(self) -> float:
        return self.within or CLOSE * abs(self.value)

    def when(self, condition: str) -> "Measured":
        """For one of several rows that are set beside this value."""
        return replace(self, quantity=f"{self.quantity}, {condition}")

    def verdict(self, ours: float) -> str:
        if np.isnan(self.value):
            return "no verdict"
        is_close = abs(ours - self.value) <= self.tolerance
        agrees = {
            "number": is_close,
            "interval": is_close,
            "share": ours > 0.5,
            "upper bound": ours <= self.value,
        }
        return "agrees" if agrees[self.kind] else "misses"

    def beside(
        self, ours: float, error: float = np.nan, note: str = "", calibrated: bool = False
    ) -> dict[str, str | float]:
        """A row of experiments.csv."""
        return {
            "experiment": self.experiment,
            "quantity": self.quantity,
            "unit": self.unit,
            "measured": self.value,
            "ours": ours,
            "error": error,
            "ratio": ours / self.value if self.value else np.nan,
            "tolerance": self.tolerance,
            "status": "calibrated" if calibrated else "predicted",
            "verdict": "no verdict" if calibrated else self.verdict(ours),
            "kind": self.kind,
            "source": self.source,
            "note": note,
        }


PAIR, COLONY, CHLAMYDOMONAS, PARAMECIUM = "Volvox pair", "Volvox colony", "Chlamydomonas", "Paramecium"

VOLVOX_LENGTH_UM, VOLVOX_HZ, DETUNING = 19.9, 33.0, 0.082
PARALLEL_LAG = Measured(PAIR, "locked phase difference, parallel strokes", 0, "cycles", BRUMLEY, CLOSE_CYCLES)
OPPOSED_LAG = Measured(PAIR, "locked phase difference, opposed strokes", 0.5, "cycles", BRUMLEY, CLOSE_CYCLES)
PARALLEL_COUPLING = Measured(PAIR, "coupling εd/fl, parallel strokes", 0.016, "", BRUMLEY)
OPPOSED_COUPLING = Measured(PAIR, "coupling εd/fl, opposed strokes", 0.014, "", BRUMLEY)
COUPLING_EXPONENT = Measured(PAIR, "exponent of the coupling against distance", -1, "", BRUMLEY)
# It was locked at 0.85 lengths, and slipped at 1.22.
LAST_LOCKED = Measured(
    PAIR, "distance at which a detuning of 8.2 % unlocks (0.85 to 1.22)", 1.035, "lengths", BRUMLEY, 0.185, "interval"
)
FORCE = Measured(PAIR, "one cell's mean force F/8πμ", 1076, "µm²/s", BRUMLEY)
FORCE_MODULATION = Measured(PAIR, "modulation of that force, first harmonic", 0.56, "", BRUMLEY)

COLONY_STROKE_DEG = 15  # the strokes point 10 to 20° off the meridian

CELL_HZ, CELL_VISCOSITY_MPA_S, STREAM_OFF_AXIS_DEG = 50.0, 0.95, 45
WEAK_STREAM, STRONG_STREAM = 770.0, 2340.0  # µm/s
# The mean of 2.9 and 1.7 Hz, which were found with the stream loading one flagellum or the other.
WEAK_LOCKING = Measured(CHLAMYDOMONAS, "half-width of locking at 770 µm/s", 2.3, "Hz", WEI)
STRONG_LOCKING = Measured(CHLAMYDOMONAS, "half-width of locking at 2,340 µm/s", 10, "Hz", WEI)
CELL_SPEED = Measured(CHLAMYDOMONAS, "swimming speed", 110, "µm/s", WEI)


@dataclass(frozen=True)
class Ciliate:
    """A set of measurements of Paramecium. `lengths_a_beat` is its swimming speed in cilium lengths, from BOSO."""

    name: str
    length_um: float
    spacing_um: float
    wavelength_um: float
    lengths_a_beat: float
    source: str


# Machemer gives no speed. The 2.8 is that of the generic Paramecium of BOSO, whose cilia are nearly the same as his.
CILIATES = {
    "machemer": Ciliate("Machemer's 2 µm", 10, 2, 11, 2.8, MACHEMER),
    "pooled": Ciliate("pooled figures", 14.2, 3.38, 10.7, 6.9, BOSO),
}
WAVE_DIRECTION_DEG = 90
SWIMMING_POWER_PW = 789  # of P. caudatum at 1 mm/s
CILIA_ON_A_CELL = 5000  # of the generic Paramecium of BOSO

TETRAURELIA = "Whole Paramecium"
# The size is that of Laan, Kourkoulou & Ramirez-San Juan, and so many cilia stand about 2 µm apart on it.
TETRAURELIA_SEMI_AXES_UM, TETRAURELIA_CILIA = (20.0, 20.0, 57.0), 3300
TETRAURELIA_STROKE_DEG = 10  # off the meridian, in a sense that we do not know
TETRAURELIA_SPEED = Measured(TETRAURELIA, "speed", 583, "µm/s", LAAN_FUNFAK, within=201, kind="interval")
TETRAURELIA_SPIN = Measured(TETRAURELIA, "rate of spin", 6.28, "rad/s", BRETTE)
TETRAURELIA_IS_LEFT = Measured(TETRAURELIA, "left-handed", 1, "", BRETTE, kind="share")
TETRAURELIA_PITCH = Measured(TETRAURELIA, "pitch", 487, "µm", BRETTE)
