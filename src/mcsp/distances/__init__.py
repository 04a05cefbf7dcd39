"""The least DCJ-indel distance of two gene orders over all maximum matchings. docs/distances.md has the method.

The words used here:

end       the tail (2g) or the head (2g + 1) of gene g; genes count through the first genome, then the second
settled   matched for good, or left unmatched for good; the other genes are open
terminal  where a path stops: at a telomere, or at an end of an unmatched gene
link      the route from an open end, over neighbours and settled genes, to the next open end or to a terminal
group     the copies of a family in one genome: 2 × family, plus 1 in the second genome
part      open genes whose matching can be chosen without regard to the others
cost      what cycles, paths and circles without a match add to the distance, counted in halves of an event
"""
