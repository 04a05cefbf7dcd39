"""The notes of a history."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mcsp.ancestry.comparison import RECORD
from mcsp.ancestry.members import Member
from mcsp.ancestry.orders import count_chromosomes
from mcsp.ancestry.result import History
from mcsp.ancestry.setting import Setting
from mcsp.collection.members import STAND_INS
from mcsp.notes import Note, counted, some_of
from mcsp.report.sentences import percent
from mcsp.results.remarks import USUAL_IN_COLLECTIONS

# A history deals with what these notes of a pair warn of, or says it in a note of its own.
_SETTLED = {*USUAL_IN_COLLECTIONS, "draft", "may_be_circles", "scaffold_joins"}
_MOST_NAMED, _LITTLE = 20, 0.5
_MORE_CHROMOSOMES = 1.25  # times the fewest, and one more; a genome with more records is taken for a draft


def _named(text: str, setting: Setting, member: Member) -> str:
    """A pair's text with the names of the genomes and records in place of their stand-ins."""
    genomes = dict(zip(STAND_INS, (setting.pairs.reference, member), strict=True))

    def name(match: re.Match[str]) -> str:
        return genomes[match[1]].records[int(match[2]) - 1].name if match[2] else genomes[match[1]].name

    return re.sub(rf"({'|'.join(map(re.escape, STAND_INS))})(?:, record (\d+))?", name, text)


def on_left_out(setting: Setting, refusals: Mapping[Member, str]) -> Iterator[Note]:
    """`refusals` has the genomes that are left out, each with the reason if its pair could not be compared."""
    if strangers := [member.name for member, reason in refusals.items() if not reason]:
        yield Note(
            "left_out",
            f"Left out: {some_of(strangers, _MOST_NAMED)}. Compared with the other genomes, under half as much of the "
            "reference was found there in a single copy. Check for another species, or a partial or doubled assembly.",
        )
    if refused := [member for member, reason in refusals.items() if reason]:
        names, reason = some_of([member.name for member in refused], _MOST_NAMED), refusals[refused[0]]
        yield Note(
            "left_out",
            f"Left out, since the comparison with the reference failed: {names}. {_named(reason, setting, refused[0])}",
        )


def on_genomes(setting: Setting, pairs: Sequence[tuple[Member, Sequence[Note]]]) -> Iterator[Note]:
    """One note for each code that the readers or the pairs gave, with the number of genomes that have it."""
    settled = _SETTLED - {"draft"} if setting.options.topology == "circular" else _SETTLED
    texts: dict[str, dict[Member, str]] = defaultdict(dict)
    for member, notes in pairs:
        for code, text in (*member.genome.notes, *notes):
            if code not in settled:
                texts[code].setdefault(member, _named(text, setting, member))
    for code, own in texts.items():
        member, text = next(iter(own.items()))
        yield Note(code, f"For '{member.name}'{f' and {len(own) - 1:,} more' * (len(own) > 1)}: {text}")


def remarks_on(history: History) -> Iterator[Note]:
    work = history.workings
    if history.coverage < _LITTLE:
        yield Note(
            "little_shared",
            f"The common blocks cover only {percent(history.coverage)} of the reference, and rearrangements in the "
            "rest are not seen. To see more, take one clade at a time.",
        )
    if not work.setting.tree:
        yield Note(
            "no_tree",
            "No tree was given, so one was built by joining similar structures. To learn which way each change "
            "went, how often it happened, and what was gained or lost, give the genomes' phylogeny with --tree.",
        )
    elif len(work.tree.children[0]) > 2 and not work.setting.is_rooted and history.changes:
        yield Note(
            "unrooted",
            f"The tree's root has {len(work.tree.children[0])} children, as in an unrooted tree. Which way a change "
            "went, and so whether it is a gain or a loss, depends on the root: name a genome with --outgroup.",
        )
    if history.extra_circles:
        yield Note(
            "extra_circles",
            f"The ancestors have {counted(history.extra_circles, 'extra circle')}: a piece is cut out on one branch "
            "and put back on a later one, though no genome has it as a circle. That is usually an artefact of "
            "counting, and the true history may be longer. Do not trust the fusions, fissions and moves that are "
            "marked ambiguous.",
        )
    if not work.setting.options.whole_chromosomes:
        yield from _on_fusions(history)


def _on_fusions(history: History) -> Iterator[Note]:
    """Warn where the history joins the records of a genome that looks finished, which costs it nothing."""
    work = history.workings
    records = np.array([len(np.unique(places[:, RECORD])) for places in work.blocks.places])
    leaf_of = {work.tree.names[leaf]: leaf for leaf in work.tree.leaves}
    chromosomes = sum(count_chromosomes(work.orders[[leaf_of[genome.name] for genome in work.genomes]]))
    is_finished = records <= _MORE_CHROMOSOMES * records.min() + 1
    if records.min() == 1 and not is_finished.all():
        return  # Among drafts of one chromosome, a genome of two records is one more.
    is_joined = (chromosomes < records) & is_finished
    if names := [genome.name for genome, flag in zip(work.genomes, is_joined, strict=True) if flag]:
        yield Note(
            "draft",
            f"Sequences that are separate in {some_of(names, 3)} are joined end to end in other genomes. That is not "
            "counted, since they may be contigs. If they are whole chromosomes, give --whole-chromosomes to count "
            "each fusion and fission.",
        )
