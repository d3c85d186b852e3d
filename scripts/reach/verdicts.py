"""Compare which waves are stable with the same without the cut-off, and in the exact model if the run is averaged.

Files: model, full (in; the last are the files of the model without a cut-off, if there are any); verdicts (out)
"""

from functools import partial

from metachron.analysis.reach import COMPARED_CILIA, checked_box, compare_verdicts
from metachron.analysis.waves import find_waves
from metachron.files.stored import write_json
from metachron.pipeline import build
from metachron.pipeline.job import Job
from metachron.pipeline.references import against_references


def main(job: Job) -> None:
    box = checked_box(build.lattice(job.config), COMPARED_CILIA)
    write_json(job["verdicts"], against_references(job, box, partial(compare_verdicts, find_waves(job.carpet(box)))))
