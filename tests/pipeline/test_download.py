"""Downloading, from a server on loopback."""

import hashlib
import io
import socket
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from helpers import read_rows
from mcsp import McspError
from mcsp.pipeline.jobs.download import download_set


def archive():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as members:
        member = tarfile.TarInfo("folder/n_100_sigma_4_linear.1")
        member.size = 14
        members.addfile(member, io.BytesIO(b"AGACTG\nACTAGG\n"))
    return buffer.getvalue()


ARCHIVE = archive()


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Serves the archive, after the faults in its list."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    monkeypatch.setattr("mcsp.pipeline.jobs.download.cache_root", lambda: tmp_path / "cache")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            served.requests += 1
            fault = served.faults.pop() if served.faults else None
            self.send_response(200)
            self.send_header("Content-Length", str(len(ARCHIVE)))
            self.end_headers()
            self.wfile.write({"cut": ARCHIVE[:20], "changed": ARCHIVE[::-1], None: ARCHIVE}[fault])

    with HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.faults, served.requests = [], 0
        threading.Thread(target=served.serve_forever, args=(0.01,)).start()
        yield served
        served.shutdown()


def addresses(write, port):
    row = f"set2\tall.tgz\t{hashlib.sha256(ARCHIVE).hexdigest()}\thttp://127.0.0.1:{port}/all.tgz"
    return write("downloads.tsv", f"set\tfile\tsha256\turl\n{row}\n")


def test_faults_are_retried_and_the_cache_is_used(server, write, tmp_path):
    server.faults += ["cut", "changed"]
    for name in ("first", "second"):
        download_set("set2", tmp_path / name, addresses(write, server.server_port))
        assert (tmp_path / name / "n_100_sigma_4_linear.1").read_text() == "AGACTG\nACTAGG\n"
    assert server.requests == 3


@pytest.mark.parametrize(("fault", "message"), [("changed", "checksum is wrong"), ("cut", "transfer failed")])
def test_a_lasting_fault_leaves_nothing(fault, message, server, write, tmp_path):
    server.faults += [fault] * 3
    with pytest.raises(McspError, match=message):
        download_set("set2", tmp_path / "set2", addresses(write, server.server_port))
    assert not (tmp_path / "set2").exists()


def test_without_a_connection_the_way_out_is_named(server, write, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(McspError, match="set paper_data"):
            download_set("set2", tmp_path / "set2", addresses(write, deaf.getsockname()[1]))


def test_the_workflow_downloads_what_it_needs(server, write, snakemake, tmp_path, monkeypatch):
    from mcsp.runtime.kernel_cache import usual_folder

    (tmp_path / "cache").mkdir()
    (tmp_path / "cache" / "kernels").symlink_to(usual_folder().parent)
    monkeypatch.setenv("MCSP_CACHE_DIR", str(tmp_path / "cache"))
    addresses(write, server.server_port)
    write(
        "c.yaml",
        "paper: {sets: 2, lengths: 100, alphabets: 4, repeats: 1}\npaper_downloads: downloads.tsv\nmethods: cs\n",
    )
    snakemake("paper", "--configfile", "c.yaml")
    (row,) = read_rows(tmp_path / "results/paper/tables/set2.csv")
    assert (row["cs.highs_size"], row["published.cs_size"]) == ("3", "37.3")
