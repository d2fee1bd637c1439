"""The largest plans that the readers accept. `model.limits` has those of files and scenes."""

SHAPES = 200_000  # with every block and <use> counted each time that it is placed
VERTICES = 2_000_000  # after curves have become chords
NESTING = 64  # of blocks and groups
DRAWING_BYTES = 50_000_000  # of DXF or SVG, which are parsed at a few megabytes a second
IMAGE_PIXELS = 80_000_000
WALL_SEGMENTS = 50_000  # traced at once
WALL_PAIRS = 3_000_000  # of segments that lie within a wall's thickness of each other
SIDECAR_BYTES = 100_000  # of a ROS map's YAML
