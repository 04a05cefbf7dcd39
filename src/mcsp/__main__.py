"""`python -m mcsp`. Workflow jobs run this file by its path, where the package need not be installed."""

import importlib.util
import sys

if not __package__:
    # Only the package is loaded: the folder around it may hold libraries for another Python.
    spec = importlib.util.spec_from_file_location("mcsp", __file__.removesuffix("__main__.py") + "__init__.py")
    assert spec
    assert spec.loader
    sys.modules["mcsp"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["mcsp"])

if __name__ == "__main__":
    from mcsp.cli import start

    start()
