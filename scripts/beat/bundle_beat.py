"""Remake the bundled Paramecium beat from the original traces.

Files: traces (in, the authors' folder); beat (out)
"""

from dataclasses import replace

from metachron.beat.digitize import digitize
from metachron.beat.reading import read_traces
from metachron.beat.series import write_beat
from metachron.pipeline.job import Job

CREDIT = (
    "Metachron's fit to the Paramecium beat of Machemer (1972), as drawn by Naitoh & Sugino (1984) and traced by hand "
    "by Anton Solovev and Benjamin Friedrich (github.com/icemtel/reconstruct3d_opt, data/raw)."
)
COMMAND = "metachron stage beat/bundle_beat traces=FOLDER beat=src/metachron/beat/data/paramecium.json"


def main(job: Job) -> None:
    beat = digitize(read_traces(job["traces"]))
    write_beat(job["beat"], replace(beat, coefficients=beat.coefficients.round(5)), credit=CREDIT, command=COMMAND)
