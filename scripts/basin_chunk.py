"""Follow one chunk of random starts.

Files: table (in); ends (out)
"""

from metachron.analysis.basins import settle_random
from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    write_csv(
        job["ends"], settle_random(job.carpet(), job.config.seed, job.chunk("basins"), job.config.basins.max_cycles)
    )


if __name__ == "__main__":
    run(main)
