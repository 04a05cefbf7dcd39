import json
import shutil

from helpers import EXAMPLES
from mcsp.outputs.folder import HISTORY_FOLDER


def test_batches_share_the_pairs_and_a_new_genome_costs_one(snakemake, write, cli, tmp_path):
    strains = shutil.copytree(EXAMPLES / "strains", tmp_path / "strains")
    write("config/config.yaml", json.dumps({"history": "strains", "tree": str(EXAMPLES / "strains.nwk"), "batches": 2}))
    (strains / "clinic2.fasta").rename(tmp_path / "later")

    def computed():
        logs = sorted((tmp_path / "results/logs/history").glob("batch_*.log"))
        return [int(log.read_text().split("Pairs to compute: ")[1].rstrip(".\n")) for log in logs]

    assert "6 genomes have 4 structures" in snakemake()
    assert (computed(), (tmp_path / "results/summary.csv").exists()) == ([3, 2], False)
    (tmp_path / "later").rename(strains / "clinic2.fasta")
    assert "7 genomes have 4 structures" in snakemake("history")
    assert sum(computed()) == 1
    assert "Nothing to be done" in snakemake("--dry-run")

    flags = "--tree", EXAMPLES / "strains.nwk", "--reference", "clinic3"  # clinic2 would be chosen in a new folder.
    assert cli("history", strains, *flags, "-o", tmp_path / "out").status == 0
    for name in HISTORY_FOLDER.openings:
        assert (tmp_path / "results/history" / name).read_text() == (tmp_path / "out" / name).read_text()


def test_the_target_asks_for_its_key(snakemake):
    assert "needs the key history" in snakemake("history", "--dry-run", fails=True)
