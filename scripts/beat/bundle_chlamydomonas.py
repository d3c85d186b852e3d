"""Remake the bundled Chlamydomonas beat from one cell's tangent angles.

Files: angles, cells (in, as in the folder `chlamydomonas` of the reference data); beat (out)
"""

from dataclasses import replace

from metachron.beat.series import write_beat
from metachron.experiments.real_cells import read_cell
from metachron.pipeline.job import Job

CREDIT = (
    "Metachron's fit to the beat of the Chlamydomonas cell {} in github.com/Glping/chlamymodel "
    "(install_data/chlamy_data), which is probably from the measurements of Klindt, Ruloff, Wagner & Friedrich (2016)."
)
COMMAND = (
    "metachron stage beat/bundle_chlamydomonas angles=FILE cells=FILE beat=src/metachron/beat/data/chlamydomonas.json"
)


def main(job: Job) -> None:
    beat = read_cell(job["angles"], job["cells"]).beat
    rounded = replace(beat, coefficients=beat.coefficients.round(5) + 0.0)
    write_beat(job["beat"], rounded, credit=CREDIT.format(job["angles"].stem), command=COMMAND)
