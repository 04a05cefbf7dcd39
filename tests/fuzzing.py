"""Feeds damaged files to the readers, which may raise nothing but McspError.

The tests run a little of it. For more: python tests/fuzzing.py CPU_SECONDS [TARGET ...]
"""

import contextlib
import functools
import gzip
import io
import itertools
import logging
import random
import sys
import tempfile
import time
from pathlib import Path

import yaml
from Bio import SeqIO

import mcsp
from helpers import EXAMPLES, FIXTURES, ROOT, genbank
from mcsp.formats.decoding import read_source
from mcsp.formats.families import apply_families
from mcsp.formats.file_lists import collection_files
from mcsp.formats.trees import read_trees
from mcsp.options import Options
from mcsp.pipeline.config.pairs import read_pairs
from mcsp.pipeline.config.yaml_file import as_typed, readable_config
from mcsp.pipeline.plan import Plan
from mcsp.solving import checked_instance
from mcsp.stored.result_file import read_result

CASES = FIXTURES / "cases"
_TOKENS = [
    *(bytes([byte]) for byte in b'\n\r\t >@+-*|)($#;,"/\\.:=[]{}~\x00\xff0179'),
    *(b"//\n", b"LOCUS ", b"ORIGIN\n", b"join(", b"complement(", b"..", b"9" * 25, b"\xef\xbb\xbf", b"1e999", b"null"),
    *(b"##FASTA\n", b"Parent=m", b";ID=m", b"%2", b"\t-\t", b"gene\tfamily\n", b"FT\n"),
    *(b"-fragment", b"\tgene\t", b"\texon\t", b'" "', b"\nL\t", b"\nS\t"),
    "²−é".encode(),
]


def _genomes(path, chance):
    unit = chance.choice(["letters", "letters", "genes", "proteins"])
    genomes = mcsp.read(path, unit=unit)
    checked_instance([*genomes, genomes[0]], Options(unit=unit, unrelated="match"))


def _with_fasta(path, chance):
    fasta = path.with_name("damaged.fna")
    fasta.write_bytes(chance.choice([bytes, lambda data: _damaged(data, chance)])(b">c\n" + b"ACGGT" * 12 + b"\n"))
    mcsp.read(path, fasta, unit=chance.choice(["letters", "genes", "proteins"]))


def _cases(*patterns):
    return [path.read_text() for pattern in patterns for path in sorted(CASES.glob(pattern))]


def _families(path, chance):
    genomes = apply_families(_two_genomes(), path)
    assert all(gene.family for genome in genomes for gene in genome.genes)


@functools.cache
def _two_genomes():
    return mcsp.read(CASES / "families/a.gb", CASES / "families/b.gb", unit="genes")


def _config(path, chance):
    with contextlib.chdir(path.parent):
        path = Path(readable_config(str(path)))
    config = yaml.safe_load(path.read_bytes())
    if not isinstance(config, dict):
        return  # Snakemake says so.
    Plan(as_typed(config, [path]))


def _embl():
    text = io.StringIO()
    SeqIO.convert(io.StringIO((EXAMPLES / "plasmid_a.gb").read_text()), "genbank", text, "embl")
    return text.getvalue()


_ODD_FEATURES = [
    ("tRNA", "complement(join(190..200,1..9))", 'gene="trnL1(taa)"'),
    ("rRNA", "<20..>40", 'product="16S"'),
]
_GFF3 = "##gff-version 3\n##sequence-region c 1 60\n" + "".join(
    "c\tx\t" + row.replace(" ", "\t") + "\n"
    for row in (
        "region 1 60 . + . ID=c;Is_circular=true;genome=mitochondrion",
        "gene 1 40 . - . ID=g;Name=cox1",
        "mRNA 1 40 . - . ID=m;Parent=g",
        "CDS 21 40 . - 1 ID=x;Parent=m;transl_table=2;product=a%2Cb",
        "CDS 1 9 . - 0 ID=x;Parent=m;transl_table=2;product=a%2Cb",
        "tRNA 55 64 . + . ID=t;isotype=Thr;anticodon=CGT",
    )
)
_PANGENOMES = [
    '"Gene","Non-unique Gene name","Annotation","QC","Alder","Birch"\n"x","","a, b","","Alder_1","Birch_4\tBirch_5"\n',
    "Gene,Non-unique Gene name,Annotation,a,b\nx~~~y,,,Alder_1;Alder_2_len,Birch_4\nz,,,,Birch_5\n",
]
_CONFIG = (
    "paper: {lengths: [100], repeats: 1}\nmethods: [cs]\ntime_limit: 2.5\nsolver_options: {highs: {presolve: off}}\n"
)
_TURN = "GATTACAGGCTTAACGTCCGATAGCTAGGATCCATGCAAGTCTGACTTGGCAT"
_CANU = f">t len=83 suggestCircular=yes trim=9-62\n{_TURN}{_TURN[:30]}\n>k21_1 flag=3\n{_TURN}{_TURN[:21]}\n"
_GFA = f"H\tVN:Z:1.0\nS\t1\t{_TURN}{_TURN[:21]}\tDP:f:9\nS\t2\tACGT\nL\t1\t+\t1\t+\t21M\nL\t2\t-\t2\t-\t*\n"
_BLOCKS_COORDS = (
    "Seq_id Size Description\n1 900 a.c\n2 800 b.c\n3 90 b.p\n---\nBlock #1\nSeq_id Strand Start End Length\n"
    "1 + 0 90 90\n2 - 99 10 90\n---\nBlock #2\nSeq_id Strand Start End Length\n1 + 95 170 75\n3 + 5 80 75\n---\n"
).replace(" ", "\t")
TARGETS = {
    "sequences": (
        _genomes,
        [">a x\nACGT\n 11 ac-gt\n>b\nTGCA*\n", "@r\nACGT\n+\nIIII\n", "FILE: x\n4\n2\n0.1\n12 21", "AB\nBA\n", _CANU],
    ),
    "gene_orders": (
        _genomes,
        [(EXAMPLES / "repeated_genes.unimog").read_text(), ">a\n+1 -2$\n3 @\n", ">a\ncox1 -trnL(UUR)\n"],
    ),
    "annotations": (
        _genomes,
        [genbank(_ODD_FEATURES), (EXAMPLES / "plasmid_b.gb").read_text(), _embl(), *_cases("exons*/split.gb")],
    ),
    "gff3": (
        _genomes,
        [
            _GFF3,
            f"{_GFF3}##FASTA\n>c\n{'ACGGT' * 12}\n",
            *_cases("gff3*/a.gff", "tair*/*", "polyc*/*", "geseq*/*.gff3"),
        ],
    ),
    "companions": (_with_fasta, [_GFF3, *_cases("polyc*/*")]),
    "gfa": (_genomes, [_GFA, f"{_GFA}P\tp\t1+,2-\t*\nL\t1\t+\t2\t-\t0M\n"]),
    "fastg": (_genomes, [f">E_1:E_1;\n{_TURN}{_TURN[:21]}\n>E_1':E_1';\n{_TURN[:21]}{_TURN}\n>E_2:E_3',E_2;\nACGT\n"]),
    "blocks": (_genomes, [_BLOCKS_COORDS, ">1\na.c:0-90 +\nb.c:10-99 -\n\n>2\na.c:95-200 +\nb.NC_000001.1:0-9 + x\n"]),
    "lists": (lambda path, chance: collection_files([str(path)]), [f'# two\n{EXAMPLES}/plasmid_a.gb\n"damaged"\n']),
    "sheets": (
        lambda path, chance: read_pairs(str(path)),
        [(ROOT / "config/pairs.tsv").read_text(), 'id,a,b,time_limit,pick\n1,x,"y z",2.5,"p,q"\n'],
    ),
    "families": (
        _families,
        [
            *_PANGENOMES,
            "F Alder_1\nF Birch_4\n",
            *_cases("families/*.tsv", "ppang*/*.?sv", "pirate/*.tsv", "panaroo*/*.csv"),
        ],
    ),
    "configs": (
        _config,
        [_CONFIG, _CONFIG * 2, "outdir: 010\npairs:\n- &p {id: 007, a: x, pick: [1]}\n- {<<: *p, id: 2024-03-01}\n"],
    ),
    "trees": (
        lambda path, chance: read_trees(read_source(path, 1)),
        [
            "[&R] ((a:1e-3,'b''s c':[x]0.2)95/100:0.1,\"d\",e f)root;",
            "#NEXUS\nbegin trees;\ntranslate 1 a, 2 'b c';\ntree t = [&U] (1[&x={1,2}]:1,(2,c));\nend;",
        ],
    ),
    "results": (
        lambda path, chance: read_result(read_source(path, 1)),
        [(FIXTURES / "format1/result.json").read_text()],
    ),
}


def _damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 3, 8])):
        start, other = (chance.randrange(len(data) + 1) for _ in range(2))
        replacement = chance.choice([b"", chance.choice(_TOKENS), chance.randbytes(1), data[other : other + 40]])
        data[start : start + chance.choice([0, 1, 1, 3, 30, 3000])] = replacement
    return gzip.compress(data)[: chance.choice([None, -5])] if chance.random() < 0.03 else data


def fuzz(target, seeds, folder):
    """How many files were read, and how many refused."""
    reader, samples = TARGETS[target]
    path, counts = folder / "damaged", [0, 0]
    for seed in seeds:
        chance = random.Random(seed)
        path.write_bytes(_damaged(chance.choice(samples).encode(), chance))
        try:
            reader(path, chance)
            counts[0] += 1
        except mcsp.McspError:
            counts[1] += 1
        except Exception as error:
            error.add_note(f"{target}, seed {seed}: {path.read_bytes()[:2000]!r}")
            raise
    return counts


if __name__ == "__main__":
    logging.disable()
    for name in sys.argv[2:] or TARGETS:
        end = time.process_time() + float(sys.argv[1])
        with tempfile.TemporaryDirectory() as scratch:
            seeds = itertools.takewhile(lambda _, end=end: time.process_time() < end, itertools.count())
            print(name, "read and refused:", fuzz(name, seeds, Path(scratch)), flush=True)
