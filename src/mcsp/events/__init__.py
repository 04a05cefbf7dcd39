"""What happened between two genomes, and where. docs/events.md has the method.

The words used here:

end       of block b: +b where it stops in the first genome, and −b where it starts
backbone  the blocks that are kept; the others are set aside, and count as lost here and gained there
joint     what lies between two neighbouring symbols of the backbone in one genome, or between one and a line's end
"""
