"""The folder of one result."""

from collections.abc import Sequence
from pathlib import Path

from mcsp.outputs.data_files import format_data_files
from mcsp.outputs.folder import RESULT_FOLDER, write_folder
from mcsp.outputs.result_json import format_result
from mcsp.report.picture import draw_scene
from mcsp.report.picture.staging import stage
from mcsp.report.result_page import format_result_page
from mcsp.results.result import Result


def write_result(result: Result, folder: Path, inputs: Sequence[Path] = ()) -> None:
    """Write the result's files. They replace an earlier result, but never the `inputs` or the user's own files."""
    texts = format_data_files(result)
    scene = stage(result) if result.has_partition else None
    if scene:
        texts["blocks.svg"] = draw_scene(scene)
    texts["report.html"] = format_result_page(result, scene)
    texts["result.json"] = format_result(result)
    write_folder(folder, texts, RESULT_FOLDER, inputs)
