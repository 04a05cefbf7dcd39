"""Runs a step whose inputs may be too many for a command line: they are listed in a file beside its log."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

job: Any = globals()["snakemake"]
log = Path(job.log[0])
listing = log.with_suffix(".inputs.json")
listing.write_text(json.dumps([str(path) for path in job.input]))
command = [
    sys.executable,
    "-P",
    os.environ["MCSP_MAIN"],
    "step",
    job.params.step,
    job.params.job,
    listing,
    *job.output,
]
with log.open("w") as messages:
    status = subprocess.run(command, stderr=messages, check=False).returncode
if status:
    sys.exit(log.read_text())
