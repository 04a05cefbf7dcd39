"""Runs benchmark suites on one thread and prints a Markdown table for each. See docs/benchmarks.md."""

import argparse
import os

import quality
import speed

SUITES = {
    suite.__name__: suite
    for suite in (
        *(quality.race, quality.set1, quality.set2, quality.genomes, quality.million, quality.chromosomes),
        *(quality.proofs, quality.proven, speed.rounds, speed.threads, speed.startup, speed.matrix),
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name}: {suite.__doc__}" for name, suite in SUITES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("data", help="a folder with paper/set1, paper/set2 and real/")
    parser.add_argument("suites", nargs="*", help="by default all, which take about two hours")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(unknown)}")
    os.environ["MCSP_DATA"] = arguments.data
    for name in arguments.suites or SUITES:
        print(f"\n## {name}\n\n{SUITES[name].__doc__}\n")
        for number, row in enumerate(SUITES[name]()):
            print("| " + " | ".join(map(str, row)) + " |" + ("\n|" + " --- |" * len(row)) * (number == 0), flush=True)
