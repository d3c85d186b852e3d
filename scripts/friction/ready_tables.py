"""Load the tables at friction.tables.

Files: table (out, the table.json of a folder)
"""

from metachron.friction.storage import write_friction
from metachron.pipeline.inputs import ready_table
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    write_friction(ready_table(job.config), job["table"].parent)
