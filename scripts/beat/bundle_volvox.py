"""Remake the bundled Volvox beat from the published coefficients.

Files: coefficients (in, in our `fourier` layout); beat (out)
"""

from dataclasses import replace

from metachron.beat.series import write_beat
from metachron.beat.sources import read_beat
from metachron.pipeline.job import Job

CREDIT = "Metachron's fit to the planar Volvox beat of the Keaveny group's code (github.com/racksa/CUFCM_FIL)."
COMMAND = "metachron stage beat/bundle_volvox coefficients=FILE beat=src/metachron/beat/data/volvox.json"


def main(job: Job) -> None:
    beat = read_beat(job["coefficients"])
    write_beat(
        job["beat"], replace(beat, coefficients=beat.coefficients.round(5) + 0.0), credit=CREDIT, command=COMMAND
    )
