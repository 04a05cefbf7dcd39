"""Runs Snakemake in a process of its own, forked from one that has imported it, since importing takes seconds."""

import gc
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["snakemake.cli", "snakemake.report.html_reporter", "smart_open", "jsonschema"])


def _main(arguments, folder, environment, log):
    from snakemake.cli import main

    gc.freeze()  # A collection would copy every page of the parent.
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    output = os.open(log, os.O_WRONLY | os.O_APPEND)
    for stream in (1, 2):
        os.dup2(output, stream)
    sys.argv[:] = ["snakemake", *arguments]
    main()


def run_snakemake(arguments, folder, environment=None):
    """Its exit status, and all that it printed. Another environment gets a new interpreter, which reads its locale."""
    if environment is not None:
        command = [sys.executable, "-m", "snakemake", *arguments]
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        return done.returncode, done.stdout
    with tempfile.NamedTemporaryFile() as log:
        process = _CONTEXT.Process(target=_main, args=(list(map(str, arguments)), folder, dict(os.environ), log.name))
        process.start()
        try:
            process.join()
        finally:
            process.kill()
        return process.exitcode, Path(log.name).read_text()
