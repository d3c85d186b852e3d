"""Check one point of an averaged scan in the exact model: its wave's stability, and where the first starts end.

Files: scan, model (in, the files of each point in turn); check (out)
"""

from metachron.analysis.scan import check_point, points_to_check
from metachron.errors import InputError
from metachron.files.stored import write_json
from metachron.pipeline.job import Job
from metachron.pipeline.points import at_points


def main(job: Job) -> None:
    table, found = job.table("scan"), dict[str, object]()
    for number in points_to_check(table)[int(job.item) :][:1]:
        point, found = next(at_points(job, [number], [number])), {"point": number}
        keys, starts = point.config.basins, min(job.config.scan.checked_starts, point.config.basins.trajectories)
        try:
            averaged = point.carpet(point.sites())
            found |= check_point(averaged, table.loc[number], starts, keys.max_cycles, point.config.seed)
        except InputError as reason:
            found["not_checked"] = str(reason)
    write_json(job["check"], found)
