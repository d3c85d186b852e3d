"""Load the tables at friction.tables.

Files: table (out, the table.json of a folder)
"""

from metachron.friction.stored import write_friction
from metachron.pipeline.inputs import ready_table
from metachron.pipeline.job import Job


def main(job: Job) -> None:
    table = ready_table(job.config)
    job.report_reading(table.account)
    write_friction(table, job["table"].parent)
