"""Untidy genomes of every shape give a verified history, and the same one however they are written."""

import random

import pytest
from Bio.Seq import reverse_complement

import mcsp
from mcsp.ancestry.files import history_files
from planted import random_dna


def untidy(chance, count):
    """A few genomes, as records of signed pieces with their topology. Piece 0 is a run of N."""
    cuts = sorted(chance.sample(range(2, count), chance.choice([0, 0, 1, 2])))
    genomes = [[(list(range(a, b)), chance.random() < 0.5) for a, b in zip([1, *cuts], [*cuts, count], strict=True)]]
    for _ in range(chance.randint(2, 5)):
        records = [(list(own), is_circle) for own, is_circle in chance.choice(genomes)]
        for _ in range(chance.randint(0, 4)):
            own, is_circle = records.pop(chance.randrange(len(records)))
            i, j = sorted(chance.choices(range(len(own) + 1), k=2))
            turned = [-piece for piece in reversed(own[i:j])]
            extra = chance.choice([0, chance.randrange(1, count + 4)])
            records += chance.choice(
                [
                    [(own[:i] + turned + own[j:], is_circle)],
                    [(own[i:j] + own[:i] + own[j:], is_circle)],
                    [(own[:i] + own[i + 1 :], is_circle)],
                    [([*own[:i], extra, *own[i:]], is_circle)],
                    [(own[:i], False), (own[i + chance.randrange(2) :], False)],
                    [(own[:i] + own[j:], is_circle), (turned, True)],
                ]
            )
            records = [record for record in records if any(record[0])] or [(own, is_circle)]
        genomes.append(records)
    return genomes


def written(name, records, as_dna, chance=None):
    result = []
    for own, is_circle in chance.sample(records, len(records)) if chance else records:
        if as_dna:
            texts = (random_dna(300 + 170 * (abs(p) % 7), abs(p)) if p else "N" * 50 for p in own)
            symbols = "".join(reverse_complement(t) if p < 0 else t for t, p in zip(texts, own, strict=True))
            turned = reverse_complement(symbols)
        else:
            symbols = tuple(mcsp.Gene(str(abs(piece)), 1 if piece > 0 else -1) for piece in own if piece)
            turned = tuple(gene._replace(strand=-gene.strand) for gene in reversed(symbols))
        if chance:
            symbols, cut = chance.choice([symbols, turned]), chance.randrange(len(symbols)) * is_circle
            symbols = symbols[cut:] + symbols[:cut]
        result.append(mcsp.Record(f"r{len(result)}", symbols, is_circle))
    return mcsp.Genome(name, tuple(result))


def answer(genomes, **options):
    try:
        history = mcsp.history(*genomes, **options)
    except mcsp.McspError as error:
        if "No stretch" not in str(error):
            raise
        return None
    assert all("".join(pieces) for pieces in history_files(history).values())
    changes = [(each.node, each.kind, each.site, each.ambiguous) for each in history.changes]
    return history.lower_bound, history.blocks, history.coverage, history.members, sorted(changes)


def check(seed, as_dna):
    chance = random.Random(seed)
    genomes = list(zip("abcdef", untidy(chance, chance.randint(5, 20)), strict=False))
    tree = chance.choice([None, "(((a,b),c),(d,(e,f)));", "(a,b,(c,d,e),f);"])
    options = {"tree": tree, "whole_chromosomes": chance.random() < 0.3, "drop_private": seed % 2}
    plain = answer([written(*each, as_dna) for each in genomes], **options)
    chance.shuffle(genomes)
    assert answer([written(*each, as_dna, chance) for each in genomes], **options) == plain


@pytest.mark.parametrize("seed", range(30))
def test_gene_orders(seed):
    check(seed, as_dna=False)


@pytest.mark.parametrize("seed", range(15))
def test_dna(seed):
    check(seed, as_dna=True)
