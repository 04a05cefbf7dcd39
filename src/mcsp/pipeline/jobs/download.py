"""Fetches the published instances, with checksums, retries and a cache."""

import csv
import shutil
import tarfile
from pathlib import Path

import pooch

from mcsp.errors import McspError
from mcsp.pipeline.bundle import PUBLISHED
from mcsp.runtime.files import cache_root

_RETRIES = 2
_TIMEOUT = 30  # seconds


def download_set(name: str, folder: Path, addresses: Path | None = None) -> None:
    """Fill the folder with the instances of set1 or set2. It appears only when it is whole."""
    with (addresses or PUBLISHED / "downloads.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["set"] == name]
    cache = pooch.create(
        cache_root() / "downloads",
        base_url="",
        registry={row["file"]: f"sha256:{row['sha256']}" for row in rows},
        urls={row["file"]: row["url"] for row in rows},
        retry_if_failed=_RETRIES,
    )
    partial = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    for row in rows:
        try:
            fetched = cache.fetch(row["file"], downloader=pooch.HTTPDownloader(timeout=_TIMEOUT))
        except (OSError, ValueError) as error:
            cause = (
                "its checksum is wrong"
                if type(error) is ValueError
                else f"the transfer failed ({type(error).__name__})"
            )
            raise McspError(
                f"Cannot download {row['url']}: {cause}. Try again, or set paper_data to a folder with set1/ and set2/."
            ) from None
        if row["file"].endswith(".tgz"):
            _unpack(fetched, partial)
        else:
            shutil.copyfile(fetched, partial / row["file"])
    shutil.rmtree(folder, ignore_errors=True)
    partial.rename(folder)


def _unpack(archive: str, folder: Path) -> None:
    with tarfile.open(archive) as members:
        for member in members:
            if member.isfile() and (content := members.extractfile(member)):
                (folder / Path(member.name).name).write_bytes(content.read())
