"""Integrate one chunk of off-lattice starts.

Files: model, waves (in, if periodic); ends (out)
"""

from metachron.analysis.slices import settle_slice, slice_starts
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    carpet, waves, keys = job.carpet(), job.optional_table("waves"), job.config.slice
    starts = slice_starts(carpet, waves, keys.points, keys.inset_points)
    write_csv(
        job["ends"],
        settle_slice(carpet, waves, starts, job.chunk("slice"), keys.max_cycles, job.config.shortcuts == "on"),
    )
