import textwrap

import pytest


@pytest.fixture
def in_worker(tmp_path, monkeypatch):
    """Has the solver's process run some code as it starts. What the code gives to `note` is returned on request."""
    folder, notes = tmp_path / "site", tmp_path / "notes"

    def in_worker(code):
        folder.mkdir()
        notes.touch()
        (folder / "sitecustomize.py").write_text(
            "import os, sys, time\n"
            f"def note(text):\n    with open({str(notes)!r}, 'a') as file: print(text, file=file)\n"
            "if 'mcsp.ilp.worker' in sys.orig_argv:\n" + textwrap.indent(textwrap.dedent(code), "    ")
        )
        monkeypatch.syspath_prepend(folder)
        return lambda: notes.read_text().split()

    return in_worker
