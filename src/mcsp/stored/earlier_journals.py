"""The journals of 1.0.0 and 1.1.0. Their entries have the fields in another order, and a message for notes."""

import hashlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from mcsp.options import DECLARATIONS
from mcsp.results.origin import Origin
from mcsp.stored.earlier_results import MEASURES_OF_1_0, notes_of, with_todays_limits
from mcsp.units.unit import Unit

Row = list[Any]
Convert = Callable[[Row], Row | None]  # from an entry to today's, or to None if it is no longer right


def find_journals(root: Path, options: dict[str, Any], unit: Unit) -> Iterator[tuple[Path, Origin, Convert]]:
    """Each earlier folder with its origin. One of 1.0.0 is found only under these options or the default time limit."""
    if unit.name == "letters" and not options.get("drop_private"):  # under which `distance` has been corrected
        for then in (options, {name: value for name, value in options.items() if name != "time_limit"}):
            name = hashlib.sha256(json.dumps(then, sort_keys=True).encode()).hexdigest()[:16]
            yield root / name, Origin({"options": then}, unit.name, 2, MEASURES_OF_1_0), _entry_of_1_0
    for path in root.glob("?" * 16 + ".json"):
        try:
            stored = with_todays_limits(json.loads(path.read_bytes())["options"])
            then = {name: value for name, value in stored.items() if value != DECLARATIONS[name].default}
        except (ValueError, KeyError, TypeError, AttributeError):
            continue
        then = {name: value for name, value in then.items() if name != "families" or value}
        measures = [*MEASURES_OF_1_0, "dcj_indel", "dcj_indel_bound", "containment"]
        yield path.with_suffix(""), Origin({"options": then}, unit.name, 2, measures), _entry_of_1_1


def _entry_of_1_1(row: Row) -> Row:
    first, second, status, *numbers, message, dcj_indel, bound, containment, _ = row
    notes = json.dumps(notes_of(status, message)) if message else ""
    return [first, second, status, notes, *numbers, dcj_indel, bound, containment]


def _entry_of_1_0(row: Row) -> Row | None:
    """Convert an entry. One with zeros for nothing in common, or with names in its message, is dropped."""
    first, second, status, _, _, shared, *_, message = row
    if shared == 0 or status == "invalid" or "'" in message:
        return None
    return _entry_of_1_1([first[:16], second[:16], *row[2:], None, None, None, False])[:-3]
