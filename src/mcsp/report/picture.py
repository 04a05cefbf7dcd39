"""The picture of a partition: ribbons between tracks, or a dot plot if there are too many blocks."""

from mcsp.report.dot_plot import draw_dot_plot
from mcsp.report.ribbons import draw_ribbons
from mcsp.result import Result

_MOST_RIBBONS = 150


def headline(result: Result) -> str:
    blocks = f"{result.size:,} block{'s' * (result.size != 1)}"
    if result.optimal:
        return f"{blocks}, proven optimal"
    return blocks if result.lower_bound is None else f"{blocks}; at least {result.lower_bound:,} are needed"


def draw_partition(result: Result) -> str:
    draw = draw_ribbons if len(result.blocks) <= _MOST_RIBBONS else draw_dot_plot
    return draw(result, headline(result))
