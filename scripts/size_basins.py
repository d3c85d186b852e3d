"""Sample the basins of a carpet with --item cilia along each side.

Files: table (in); basins (out)
"""

from metachron.analysis.basins import count_basins, settle_random
from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    carpet, keys = job.carpet().resized(int(job.item)), job.config.scaling
    ends = settle_random(carpet, job.config.seed, range(keys.trajectories), keys.max_cycles)
    write_csv(job["basins"], count_basins(carpet, ends))


if __name__ == "__main__":
    run(main)
