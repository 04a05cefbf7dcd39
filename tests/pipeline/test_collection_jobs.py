import json

import pytest

from helpers import read_rows
from mcsp import McspError
from mcsp.pipeline.jobs import collection
from mcsp.pipeline.rules import staleness
from mcsp.problem.generate import random_pair


def prepared(folder, text, options):
    """The job of a single batch and its files, after the jobs before it."""
    (folder / "all.fa").write_text(text)
    job = {"options": options, "files": [str(folder / "all.fa")], "share": [0, 1]}
    paths = [folder / name for name in ("genomes", "batches/known.npz", "batches/recalled.json", "batches/0.json")]
    (folder / "job").write_text(json.dumps(job))
    collection.parse_collection(folder / "job", paths[0])
    collection.recall_pairs(job, *paths[:3], afresh=False)
    return job, paths


def test_a_batch_that_was_killed_goes_on_from_its_last_whole_line(tmp_path):
    job, (genomes, known, recalled, receipt) = prepared(tmp_path, ">a\nAAC\n>b\nACA\n>c\nCAA\n", {})
    collection.solve_batch(job, genomes, known, recalled, receipt)
    (file,) = tmp_path.glob("journal/*/*.jsonl")
    file.write_bytes(file.read_bytes()[:-5])
    with pytest.raises(McspError, match="journal has lost"):
        collection.gather_matrix(job, genomes, known, tmp_path / "pairs.tsv", [receipt])
    collection.solve_batch(job, genomes, known, recalled, receipt)
    assert [(tmp_path / name).read_text().count("\n") for name in json.loads(receipt.read_text())["journal"]] == [2, 1]
    collection.gather_matrix(job, genomes, known, tmp_path / "pairs.tsv", [receipt])
    assert [row["size"] for row in read_rows(tmp_path / "pairs.tsv")] == ["2"] * 3
    assert not staleness.lacks_pairs(recalled)


def test_a_licences_refusal_makes_a_collection_stale(tmp_path):
    text = ">a\n{}\n>b\n{}\n".format(*random_pair(120, 4, 0))
    job, paths = prepared(tmp_path, text, {"method": "cb", "solver": "gurobi", "time_limit": 2})
    collection.solve_batch(job, *paths)
    collection.gather_matrix(job, *paths[:2], tmp_path / "pairs.tsv", paths[3:])
    assert staleness.lacks_pairs(paths[2]) == (read_rows(tmp_path / "pairs.tsv")[0]["status"] == "too_large")
