"""Snakemake in a fork of a process that has imported it already, which spares each call two seconds."""

import multiprocessing
import os
import sys
import tempfile

from fecc.bundled import SNAKEFILE

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["snakemake.cli", "snakemake.workflow", "fecc.scheduling.startup", "fecc.scheduling.sources"]
)


def _main(folder, words, environment, log):
    from snakemake.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    with open(log, "a") as stream:
        os.dup2(stream.fileno(), 1)
        os.dup2(stream.fileno(), 2)
    sys.argv = ["snakemake", *words]
    main(words)


def snakemake(folder, *words, status=0):
    """What Snakemake printed. It must end with `status`, and show no traceback."""
    with tempfile.NamedTemporaryFile("r") as log:
        words = ["--cores", "2", *map(str, words)]
        process = _FORKS.Process(target=_main, args=(str(folder), words, dict(os.environ), log.name))
        process.start()
        process.join()
        output = log.read()
    assert (process.exitcode, "Traceback" in output) == (status, False), output
    return output


def workflow(folder, *words, status=0):
    """The same for fecc's own workflow, which takes the folder's config.yaml."""
    return snakemake(folder, "--snakefile", SNAKEFILE, *words, status=status)
