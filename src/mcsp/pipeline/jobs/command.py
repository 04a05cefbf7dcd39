"""A run of the user's own program: it gets two strings, and each partition that it prints is timed and verified."""

import json
import re
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mcsp.errors import NotApplicableError, NotValidError
from mcsp.notes import Note, counted
from mcsp.options import Options
from mcsp.outputs.tables import format_cell
from mcsp.problem.instance import Instance
from mcsp.problem.partition import Block, Place
from mcsp.results.remarks import remarks_on
from mcsp.results.result import Result
from mcsp.runtime.files import write_text
from mcsp.runtime.supervisor import Program, supervised
from mcsp.verify.partition import verify

_HELD_BYTES = 16 << 20  # Lines wait up to this much, so that verifying them takes no time from the program.
_BYTES_PER_LETTER, _SPARE_BYTES = 100, 1 << 20  # of the longest line
_FORM = '{"blocks": [[start_a, start_b, length], …]}'


def run_command(command: Sequence[str], instance: Instance, options: Options) -> Result:
    """The result of the command, whatever it does. Raises NotApplicableError unless the instance is two strings."""
    result = Result(replace(options, strand="forward"), instance.orders, command=tuple(command))
    with tempfile.TemporaryDirectory(prefix="mcsp-") as folder:
        path = Path(folder, "instance.fasta")
        write_text(path, ">a\n{}\n>b\n{}\n".format(*_two_strings(instance)))
        values = {"instance": path, "time_limit": format_cell(options.time_limit), "seed": options.seed}
        arguments = [re.sub(r"\{(\w+)\}", lambda name: str(values.get(name[1], name[0])), each) for each in command]
        with supervised() as program:
            try:
                program.start(arguments, options.time_limit)
            except OSError as error:
                why = f"The command '{command[0]}' could not be started: {error.strerror}. The next run tries again."
                return replace(result, failure="failed", notes=(Note("not_started", why),))
            fault = _follow(program, result)
    if fault:
        so_far = f" Its best partition until then had {counted(len(result.blocks), 'block')}." * bool(result.blocks)
        unsolved = replace(result, blocks=(), trace=(), time_first=None, time_best=None)
        return replace(unsolved, failure="failed", notes=(Note("failed", fault + so_far),))
    if not result.blocks:
        why = "The command printed no partition in time. It must print and flush each one as soon as it has found it."
        return replace(result, failure="no_solution", notes=(Note("no_solution", why),))
    return replace(result, notes=tuple(remarks_on(result)))


def _two_strings(instance: Instance) -> list[str]:
    records = [record for genome in instance.genomes for record in genome.records]
    texts = [record.symbols for record in records if isinstance(record.symbols, str) and not record.circular]
    is_classical = len(texts) == len(records) == 2 and not instance.strings.both_strands
    if not is_classical or sorted(texts[0]) != sorted(texts[1]):
        raise NotApplicableError(
            "Your own command is run only on two related, linear strings of letters, on one strand."
        )
    return texts


def _follow(program: Program, result: Result) -> str:
    """Keep the program's best partition and its progress in the result. Returns what it did wrong, if anything."""
    longest = _SPARE_BYTES + _BYTES_PER_LETTER * len(result.genomes[0])
    waiting: list[tuple[int, float, bytes]] = []
    fault, held = "", 0
    for number, line in enumerate(iter(lambda: program.output.readline(longest), b""), 1):
        waiting.append((number, min(time.monotonic() - program.started, result.options.time_limit), line))
        held += len(line)
        is_whole = line.endswith(b"\n") or len(line) == longest
        if is_whole and (number == 1 or held > _HELD_BYTES or not line.startswith(b"{")):
            fault, waiting, held = _verify_lines(waiting, result), [], 0
        if fault:
            program.stop()
            break
    status, result.seconds, result.cpu_seconds = program.ending()
    # Only a program that has ended well may leave out the last line break. Any other line without one was cut off.
    fault = fault or _verify_lines([each for each in waiting if status == 0 or each[2].endswith(b"\n")], result)
    result.seconds = max(result.seconds, result.time_best or 0)
    if status and not fault:
        how = f"was killed by signal {-status}" if status < 0 else f"ended with exit status {status}"
        return f"The command {how}. The run's log has its messages."
    return fault


def _verify_lines(lines: list[tuple[int, float, bytes]], result: Result) -> str:
    """Keep each better partition in the result, up to the first wrong line. Returns that line's fault."""
    for number, seconds, line in (each for each in lines if each[2].strip()):
        try:
            blocks = tuple(_blocks(line))
            verify(result.genomes, blocks, both_strands=False, drop_private=False)
        except (ValueError, TypeError, KeyError, RecursionError):
            shown = line[:60].decode(errors="replace").strip()
            return f"Line {number:,} of the command's output is not {_FORM}, but {shown!r}. Print messages to stderr."
        except NotValidError as error:
            return f"Line {number:,} of the command's output is not a valid partition. {error}"
        if not result.blocks or len(blocks) < len(result.blocks):
            result.blocks, result.time_best = tuple(sorted(blocks, key=lambda block: block.places)), seconds
            result.trace += ((seconds, len(blocks), None),)
            result.time_first = result.trace[0][0]
    return ""


def _blocks(line: bytes) -> Iterator[Block]:
    for a, b, length in json.loads(line)["blocks"]:
        if not type(a) is type(b) is type(length) is int:
            raise TypeError
        yield Block(length, (Place(0, a, a + length, "+"), Place(0, b, b + length, "+")))
