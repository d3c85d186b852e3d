"""Find the locking range at each amplitude of the outside flow, or that of a pair of cilia without one.

Files: model (in); ranges (out)
"""

from metachron.analysis.locking import arnold_tongue
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(job["ranges"], arnold_tongue(job.carpet(job.layout()), job.config.locking.amplitudes))
