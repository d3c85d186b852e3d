"""One job at several points of a scan."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace

from metachron.pipeline.job import Job
from metachron.pipeline.loading import group, load_config, subset
from metachron.pipeline.models import model_of
from metachron.pipeline.scans import scan_changes
from metachron.pipeline.variants import changed


def at_points(job: Job, numbers: Iterable[int], places: Iterable[int]) -> Iterator[Job]:
    """The job at each of the numbered points, whose files come at these `places` among those of `model`.

    A point shares the model of the one before it if that is made from the same files and keys.
    """
    settings = json.loads(json.dumps(job.config, default=vars))
    config = load_config(settings)
    choice, changes = model_of(config), list(scan_changes(config).values())
    count, made_from, model = len(choice.files), None, None
    for number, place in zip(numbers, places, strict=False):
        point = changed(config, changes[number])
        files = job.files.get("model", [])[count * place : count * (place + 1)]
        if made_from != (needs := (files, subset(point, group(*choice.groups)))):
            made_from, model = needs, choice.build(point, files)
        yield replace(job, config=point, files=job.files | {"model": files}, model=model)
