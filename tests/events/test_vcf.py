"""events.vcf and indels.fasta turn the first genome into the second."""

import contextlib
import io
import random
from itertools import pairwise

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement

import mcsp
from mcsp import Genome, Record
from mcsp.outputs.data_files import format_data_files
from planted import random_dna
from rebuilding import rebuild

PIECES = {number: random_dna(400 + 97 * (number % 11), number) for number in range(1, 40)}


def history(seed):
    """Two genomes as signed pieces in lines and circles. The events overlap, and use cuts again."""
    chance, count = random.Random(seed), random.Random(seed).randint(6, 20)
    cuts = [0, *sorted(chance.sample(range(1, count), chance.randrange(3))), count]
    first = [(list(range(start + 1, end + 1)), chance.random() < 0.4) for start, end in pairwise(cuts)]
    later, new = [(list(own), circular) for own, circular in first], iter(range(count + 1, 40))
    for _ in range(chance.randint(1, 8)):
        chance.shuffle(later)
        (own, circular), (other, _) = later[0], later[-1]
        i, j = sorted(chance.randint(0, len(own)) for _ in "ij")
        k, kind = chance.randint(0, len(other)), chance.randrange(8)
        if kind < 2:
            own[i:j] = [-piece for piece in own[i:j][::-1]]
        elif kind < 4:
            own[i : i + chance.randrange(2)] = [next(new)] * chance.randrange(2)
        elif kind == 4:
            moved, own[i:j] = own[i:j], []
            other[k:k] = moved
        elif kind == 5 and own is not other:
            own[i:], other[k:] = other[k:], own[i:]
        elif kind == 6:
            later[0:1] = [(own[:i] + own[j:], circular), (own[i:j], chance.random() < 0.5)]
        elif own is not other:
            other[k:k] = later.pop(0)[0]
        later = [each for each in later if each[0]] or first[:1]
    return first, later


def as_dna(chromosomes, name, chance):
    records = []
    for number, (own, circular) in enumerate(chromosomes):
        dna = "".join(PIECES[piece] if piece > 0 else reverse_complement(PIECES[-piece]) for piece in own)
        turn = chance.choice([0, chance.randrange(len(dna))]) * circular
        dna = dna[turn:] + dna[:turn]
        records.append(Record(f"{name}{number}", reverse_complement(dna) if chance.random() < 0.5 else dna, circular))
    return Genome(name, tuple(records))


def pieces_of(dna, circular):
    text, found = dna + dna[:29] * circular, []
    for piece, letters in PIECES.items():
        for sign, word in ((1, letters[185:215]), (-1, reverse_complement(letters[185:215]))):
            found += [(text.find(word), sign * piece)] * text.count(word)
    return [piece for _, piece in sorted(found)]


def junctions(chromosomes, shared, ignored=frozenset()):
    """The neighbours, with 0 for a line's end. A record without a shared piece has no junction."""
    found = []
    for dna, circular in chromosomes:
        own = [piece for piece in pieces_of(dna, circular) if abs(piece) not in ignored]
        if not shared.isdisjoint(map(abs, own)):
            found += [min((x, y), (-y, -x)) for x, y in pairwise([*own, own[0]] if circular else [0, *own, 0])]
    return sorted(found)


def solved(seed, **options):
    """The result; its VCF; and a function that gives the junctions by a VCF, and those that are true."""
    genomes = [as_dna(own, name, random.Random(seed)) for own, name in zip(history(seed), "ab", strict=True)]
    result = mcsp.solve(*genomes, unit="segments", method="greedy", **options)
    files = format_data_files(result)
    inserted = {each.id: str(each.seq) for each in SeqIO.parse(io.StringIO(files["indels.fasta"]), "fasta")}
    a, b = ({each.name: (each.symbols, each.circular) for each in genome.records} for genome in genomes)
    uncounted = (zip((a, b), row.stretches, strict=True) for row in result.events if not row.counts)
    held = (own[name][0][start:end] for row in uncounted for own, (name, start, end) in row if name)
    ignored = {abs(piece) for dna in held for piece in pieces_of(dna, False)}
    shared = set.intersection(*({abs(piece) for each in own.values() for piece in pieces_of(*each)} for own in (a, b)))

    def compare(vcf):
        return junctions(rebuild(a, vcf, inserted), shared, ignored), junctions(b.values(), shared, ignored)

    return result, files["events.vcf"], compare


@pytest.mark.parametrize("batch", range(8))
def test_the_vcf_gives_every_junction_and_no_other(batch):
    for seed in range(40 * batch, 40 * batch + 40):
        result, vcf, compare = solved(seed, whole_chromosomes=True, min_move=(0, 0, None, 1000)[seed % 4])
        rebuilt, true = compare(vcf)
        assert rebuilt == true, seed
        for row in (each for each in result.events if each.counts):
            assert f"EVENT={row.event};" in vcf
            assert not row.cuts or row.size is None or min(row.lengths) > 0, seed


def test_a_flipped_bracket_or_a_dropped_line_is_noticed():
    tried = 0
    for seed in range(0, 40, 4):
        _, vcf, compare = solved(seed, whole_chromosomes=True, min_move=0)
        lines = vcf.splitlines(keepends=True)
        for i, line in enumerate(lines):
            flipped = line.translate(str.maketrans("[]", "]["))
            is_twice = sum(each.split("\t")[:5:4] == line.split("\t")[:5:4] for each in lines) > 1
            for instead in ({flipped} | {line if is_twice else ""}) - {line} if line[0] != "#" else ():
                tried += 1
                with contextlib.suppress(AssertionError):
                    rebuilt, true = compare("".join([*lines[:i], instead, *lines[i + 1 :]]))
                    if rebuilt == true:
                        pytest.fail(f"seed {seed}: {instead or line}")
    assert tried > 50


@pytest.mark.parametrize("batch", range(2))
def test_by_default_too_each_event_has_a_line_and_a_length(batch):
    for seed in range(1000 + 40 * batch, 1040 + 40 * batch):
        result, vcf, _ = solved(seed)
        for row in (each for each in result.events if each.counts):
            assert f"EVENT={row.event};" in vcf
            assert not row.cuts or row.size is None or min(row.lengths) > 0, seed
