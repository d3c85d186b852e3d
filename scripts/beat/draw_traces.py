"""Draw the views of a bundled beat, as input for the digitiser and as a template for users.

Files: traces (out)
"""

from metachron.beat.sources import read_beat
from metachron.beat.views import draw_views
from metachron.files.stored import write_csv
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_csv(job["traces"], draw_views(read_beat(job.config.beat.example)))
