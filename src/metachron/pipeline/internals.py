"""All that we use of Snakemake beyond its documented interface. It is tested at 9.20 and 9.27.

- We wrap `Workflow._build_dag` and `DAG.update_needrun`, because no handler is called in a dry run or for a module, and
  the records, the estimate and the refusals need one.
- `DAG.forcefiles` forces a stale job, and `Workflow.iocache.mtime` overlooks the times of a current one.
- `Workflow._onsuccess` and `_onerror` write the summary in a module too, and beside a user's own handlers.
- `Workflow.modifier` says that we are a module, and gives its prefix.
- `IOFile.clone_flags` flags every output as `update`, so that a failed job leaves its earlier results.

command.py and configuring.py also read the graph's jobs, targets and forced rules, and the workflow's settings.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from snakemake.io import IOFile
from snakemake.ioflags import update
from snakemake.path_modifier import PathModifier
from snakemake_interface_storage_plugins.io import Mtime


def is_module(workflow: Any) -> bool:
    return not workflow.modifier.is_main_snakefile()


def take_over_prefix(workflow: Any, folder: str) -> str:
    """The folder with a module's `prefix`. Our rules name it in full, so Snakemake must not add the prefix again."""
    prefixed = str(workflow.modifier.path_modifier.replace_prefix(folder, "output"))
    workflow.modifier.path_modifier = PathModifier(None, None, workflow)
    return prefixed


def keep_outputs_on_failure(rule: Any) -> None:
    """Flag every output as `update`. The directive `outputflags` does not reach inherited rules."""
    for file in rule.output:
        file.clone_flags(IOFile(update(file.file), rule=file.rule))


def watch_planning(
    workflow: Any, before: Callable[[Any], None], deciding: Callable[[Any], None], after: Callable[[Any], None]
) -> None:
    """Call these with the graph of jobs: `before` it is built, whenever Snakemake is `deciding` which jobs must run,
    and `after` it is built. Unlike `onstart`, this happens in dry runs and in modules too."""
    build_dag = workflow._build_dag

    def watched_build_dag() -> None:
        dag = workflow.dag
        update_needrun = dag.update_needrun

        async def watched_update_needrun(*args: Any, **keywords: Any) -> None:
            deciding(dag)
            await update_needrun(*args, **keywords)

        dag.update_needrun = watched_update_needrun
        before(dag)
        build_dag()
        after(dag)

    workflow._build_dag = watched_build_dag


def after_the_run(workflow: Any, finish: Callable[[bool], None]) -> None:
    """Call `finish(succeeded)` ahead of the main Snakefile's own `onsuccess` or `onerror`. A module has no others."""

    def ahead_of(handler: Callable[[Any], None], succeeded: bool) -> Callable[[Any], None]:
        def both(log: Any) -> None:
            finish(succeeded)
            handler(log)

        return both

    workflow._onsuccess, workflow._onerror = ahead_of(workflow._onsuccess, True), ahead_of(workflow._onerror, False)


def force(dag: Any, job: Any) -> None:
    dag.forcefiles.update(job.output)


def overlook_times(workflow: Any, jobs: Iterable[Any]) -> None:
    """Have Snakemake take these jobs' outputs, in this order, for no older than their inputs. No file is changed."""
    times: dict[str, float] = {}
    for job in jobs:
        newest = max(
            (times.get(file) or Path(file).stat().st_mtime for file in job.input if Path(file).exists()), default=0
        )
        for file in [*job.output, *([job.benchmark] if job.benchmark else [])]:
            if Path(file).exists() and Path(file).stat().st_mtime < newest:
                times[file] = newest
                workflow.iocache.mtime[file] = Mtime(local=newest)


def is_executing(workflow: Any) -> bool:
    """False for commands that only look at the jobs, such as --report, --dag and --delete-all-output."""
    return workflow.executor_plugin is not None
