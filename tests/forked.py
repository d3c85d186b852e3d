"""Snakemake in a fork of a process that has imported it, which spares each test some seconds."""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_OURS = ["metachron.pipeline.command", "metachron.beat.digitize", "metachron.mesh.contact", "metachron.carpet.carpet"]
_CONTEXT.set_forkserver_preload(["snakemake.cli", "snakemake.workflow", "pandas", "scipy.interpolate", *_OURS])


def _main(words, folder, output):
    import atexit

    from snakemake.cli import main

    descriptor = os.open(output, os.O_WRONLY | os.O_APPEND)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    os.chdir(folder)
    sys.argv = ["snakemake", *words]
    try:
        main()
    finally:
        atexit._run_exitfuncs()


def snakemake(words, folder):
    """Its exit status and its output."""
    with tempfile.NamedTemporaryFile() as output:
        process = _CONTEXT.Process(target=_main, args=(words, folder, output.name))
        process.start()
        process.join()
        return process.exitcode, Path(output.name).read_text()
