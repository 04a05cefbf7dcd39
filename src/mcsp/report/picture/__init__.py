"""The picture of a partition: ribbons between tracks, or a dot plot if there are too many blocks.

`pieces` finds what is matched with what, `arranging` lines the records up, and `staging` makes a `Scene` of both.
`tracks` and `dot_plot` draw a scene as SVG. For a page they lay it out at several widths, and templates/viewer/ draws
the part that moves, at any zoom.
"""

from mcsp.report.picture.dot_plot import draw_dot_plot
from mcsp.report.picture.scene import Scene
from mcsp.report.picture.tracks import draw_tracks

_MOST_RIBBONS = 300


def suits_tracks(scene: Scene) -> bool:
    """Whether the blocks are few enough to follow as ribbons, without zooming."""
    return scene.has_every_block and len(scene.blocks) <= _MOST_RIBBONS


def draw_scene(scene: Scene) -> str:
    """The text of blocks.svg: tracks if the blocks are few enough, and otherwise a dot plot."""
    return (draw_tracks(scene) if suits_tracks(scene) else draw_dot_plot(scene)).svg
