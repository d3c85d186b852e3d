"""Record the run's resolved config, versions and seeds.

Files: config, provenance (out)
"""

import platform
from importlib.metadata import distributions

import yaml

from metachron.files import write_json, write_text
from metachron.pipeline.job import Job, run
from metachron.pipeline.sources import PACKAGE, fingerprint
from metachron.seeds import STREAMS


def main(job: Job) -> None:
    write_text(job["config"], yaml.safe_dump(job.config.model_dump(), sort_keys=False, default_flow_style=None))
    record = {
        "library": fingerprint(sorted(PACKAGE.rglob("*.py"))),
        "python": platform.python_version(),
        "platform": platform.platform(),
        "seed": job.config.seed,
        "seed_streams": STREAMS,
        "config": job.config.model_dump(),
        "versions": dict(sorted((package.name, package.version) for package in distributions())),
    }
    write_json(job["provenance"], record)


if __name__ == "__main__":
    run(main)
