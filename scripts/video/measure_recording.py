"""Measure one of many recordings. If that fails, its summary holds the error, and the others go on.

Files: maps, summary, patches, coherence (out)
"""

import warnings

from metachron.errors import InputError
from metachron.pipeline.inputs import arguments_for, user_video
from metachron.pipeline.job import Job
from metachron.video.measuring import measure_video
from metachron.video.results import write_failure


def main(job: Job) -> None:
    path, files = str(job.config.video.path), [job[name] for name in ("maps", "summary", "patches", "coherence")]
    try:
        with warnings.catch_warnings(record=True) as warned:
            video = user_video(job.config)
            found = measure_video(video, **arguments_for(measure_video, job.config.video))
    except Exception as error:
        message = str(error) if isinstance(error, InputError) else f"{path}: a fault in Metachron, {error!r}."
        write_failure({"recording": path, "error": message}, *files)
        return
    texts = [str(warning.message) for warning in warned]
    found.summary.update(recording=path, warnings=texts, read_as=video.account.lines())
    found.write(*files)
    for text in texts:
        warnings.warn(text, stacklevel=1)
