"""Count the starts that reached each wave.

Files: table, chunks (in, once for each); basins, ends (out)
"""

from metachron.analysis.basins import count_basins
from metachron.analysis.settle import in_order
from metachron.files import write_csv
from metachron.pipeline.job import Job, run


def main(job: Job) -> None:
    ends = in_order(job.tables("chunks"))
    write_csv(job["ends"], ends)
    write_csv(job["basins"], count_basins(job.carpet(), ends))


if __name__ == "__main__":
    run(main)
