"""Runs benchmark suites on one thread and prints a Markdown table for each. See docs/benchmarks.md."""

import argparse
import importlib
import os
from pathlib import Path

_MODULES = [importlib.import_module(path.stem) for path in sorted(Path(__file__).parent.glob("[!_]*.py"))]
SUITES = {suite.__name__: suite for module in _MODULES for suite in getattr(module, "SUITES", ())}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name}: {suite.__doc__}" for name, suite in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("data", help="a folder with paper/, real/, chromosomes/, annotations/ and distances/")
    parser.add_argument("suites", nargs="*", help="by default all, which take about two hours")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(unknown)}")
    os.environ["MCSP_DATA"] = arguments.data
    for name in arguments.suites or SUITES:
        print(f"\n## {name}\n\n{SUITES[name].__doc__}\n")
        for number, row in enumerate(SUITES[name]()):
            print("| " + " | ".join(map(str, row)) + " |" + ("\n|" + " --- |" * len(row)) * (number == 0), flush=True)
