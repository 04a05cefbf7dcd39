"""Inputs with a known picture, for the tests of the report."""

import random

from Bio.Seq import reverse_complement

import mcsp
from mcsp import Gene, Genome, Record
from mcsp.outputs.layout import folder_names, run_name
from mcsp.outputs.run_row import format_run, format_trace
from mcsp.report.result_files import write_result
from mcsp.report.summary import write_summary
from planted import plant, random_dna

NAME = "</script><b>x</b>&$"


def annotated(name, orders, circular=False, label="gene{}".format):
    """A record for each order of signed numbers. A gene's length follows from its number."""
    records = []
    for number, order in enumerate(orders, 1):
        genes, start = [], 0
        for signed in order:
            end = start + 50 + 80 + abs(signed) ** 2 % 13 * 150
            genes.append(Gene(str(abs(signed)), 1 if signed > 0 else -1, label(abs(signed)), "", start + 50, end))
            start = end + 50
        records.append(Record(f"contig_{number}", tuple(genes), circular, bases=start))
    return Genome(name, tuple(records))


def backwards(order):
    return [-signed for signed in reversed(order)]


def with_inversion(genes):
    """Two circles of so many genes. The second starts elsewhere, runs the other way, and has 11 to 20 inverted."""
    order = list(range(1, genes + 1))
    changed = order[:10] + backwards(order[10:20]) + order[20:]
    turned = backwards(changed[25:] + changed[:25])
    return mcsp.solve(annotated("first", [order], True), annotated(NAME, [turned], True))


def with_insertion_repeat_and_isomer():
    """Two lines. The second has 1,500 bases of its own at 4,000, and a third copy of a repeat at 9,500."""
    chance = random.Random(1)
    a, b, c, d, e, f, g, own, repeat, inverted = (
        "".join(chance.choices("ACGT", k=length)) for length in (4000,) * 7 + (1500, 1000, 2000)
    )
    first = [a, b, c, repeat, d, inverted, e, reverse_complement(inverted), f, repeat, g]
    second = [a, own, b, repeat, *first[2:6], reverse_complement(e), *first[7:]]
    return mcsp.solve("".join(first), "".join(second), unit="segments")


def summarise(folder, runs):
    """Write the folders of the runs and their summary.csv. `runs` lists an id, a group and a result."""
    rows = []
    for name, group, result in runs:
        run = folder / "pairs" / folder_names([name])[name] / run_name(result.options.method, result.options.solver)
        write_result(result, run)
        (run / "run.csv").write_text(format_run(name, group, result))
        (run / "trace.tsv").write_text(format_trace(result))
        rows.append(run / "run.csv")
    write_summary(rows, folder / "summary.csv", folder / "by_pair.csv", folder / "by_group.csv")
    return folder / "summary.csv"


def with_events():
    """Two annotated lines of 60 kb, with a gene in each 1,000 bases. The second is 4% diverged.

    It has 8 kb inverted between repeats, insertions of 3,000 and 600 bases, and an element that lies at another site.
    """
    a, b, c, d, e, f = (random_dna(length, length) for length in (12_000, 9000, 8000, 9001, 10_000, 8001))
    repeat, element = random_dna(1000, 1), random_dna(2000, 2)
    first = [a, b, repeat, c, reverse_complement(repeat), d, element, e, f]
    second = [a[:5000], random_dna(3000, 3), a[5000:], random_dna(700, 4), element, random_dna(800, 5), b, repeat]
    second += [reverse_complement(c), *first[4:6], e, random_dna(600, 6), f]
    genomes = []
    for name, parts, divergence in (("first", first, 0), (NAME, second, 0.04)):
        letters = plant("".join(parts), 0, divergence, 0).letters
        genes = tuple(Gene("", 1, f"gene{i}", "", 1000 * i + 100, 1000 * i + 900) for i in range(len(letters) // 1000))
        genomes.append(Genome(name, (Record(name, letters, annotation=genes, organism=f"Escherichia coli {name}"),)))
    return mcsp.solve(*genomes, unit="segments", min_move=5000)
