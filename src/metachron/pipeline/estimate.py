"""The time and memory that the jobs of a command will take, and the refusal of hopeless ones."""

import psutil

from metachron.errors import InputError
from metachron.pipeline.costs import MAX_SECONDS, Cost, duration


def estimate(jobs: list[tuple[str, Cost]], cores: int | None) -> str:
    """For jobs by name, on so many `cores` of this machine; None on a cluster."""
    available = cores or sum(cost.threads for _, cost in jobs)

    def alone(cost: Cost) -> float:
        return cost.seconds / min(cost.threads, available)

    longest_name, longest = max(jobs, key=lambda job: alone(job[1]))
    largest_name, largest = max(jobs, key=lambda job: job[1].memory_mb)
    wait = max(sum(cost.seconds for _, cost in jobs) / available, alone(longest))
    if wait > MAX_SECONDS:
        raise InputError(
            f"this run would take about {duration(wait)}, over the limit of {duration(MAX_SECONDS)}; "
            f"{longest_name} alone takes {duration(alone(longest))}. {longest.remedy}"
        )
    gigabytes = largest.memory_mb / 1e3
    if cores and gigabytes * 1e9 > psutil.virtual_memory().total:
        raise InputError(f"{largest_name} needs about {gigabytes:.0f} GB, more than this machine has. {largest.remedy}")
    where = f"on {cores} core{'s' if cores > 1 else ''}" if cores else "if no job has to queue"
    return f"Estimate: {len(jobs)} jobs, about {duration(wait)} {where}; {gigabytes:.1f} GB for the largest."
