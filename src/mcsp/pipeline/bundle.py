"""Where the workflow's own files are: around the package in a checkout, inside it in a wheel."""

import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled" / "Snakefile").exists() else _PACKAGE.parent.parent
EXAMPLES = ROOT / "resources" / "examples"
PUBLISHED = ROOT / "resources" / "paper"


def job_environment(use_conda: bool) -> dict[str, str]:
    """The variables by which a job's command finds Python and this package."""
    return {"MCSP_PYTHON": "python" if use_conda else sys.executable, "MCSP_MAIN": str(_PACKAGE / "__main__.py")}
