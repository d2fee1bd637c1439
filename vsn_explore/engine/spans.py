"""Turn a view's outline into spans: for each row of pixels, the stretches that are in view.

Follow the outline, and keep to the rows on one side of the camera. An edge that leads away from the
camera's row opens a span in each row that it passes, and the next edge that leads back closes it.
So no sorting is needed, and no pixel is touched.
"""

import math

from .jit import helper
from .tables import Floats, Ints, Pixels, Raster, Record


@helper
def _add(spans: Ints, count: int, row: int, start: int, stop: int) -> int:
    spans[count, 0], spans[count, 1], spans[count, 2] = row, start, stop
    return count + (start < stop)


@helper
def _boundary(pixels: Pixels, x: float) -> int:
    """How many pixels of a row have their centre left of x."""
    return int(min(max(x + 0.5, 0.0), float(pixels.columns)))


@helper
def _cut_blind_zone(pixels: Pixels, eye: Record, radius: float, spans: Ints, count: int) -> int:
    """Take a disc around the eye out of the spans. It can split one span in each row."""
    for i in range(count - 1, -1, -1):
        row, start, stop = spans[i, 0], spans[i, 1], spans[i, 2]
        y = row + 0.5 - eye.y
        if abs(y) < radius:
            half = math.sqrt(radius * radius - y * y)
            count -= 1
            _add(spans, i, spans[count, 0], spans[count, 1], spans[count, 2])  # the last takes its place
            count = _add(spans, count, row, start, min(stop, _boundary(pixels, eye.x - half)))
            count = _add(spans, count, row, max(start, _boundary(pixels, eye.x + half)), stop)
    return count


@helper
def find_spans(pixels: Pixels, lens: Record, eye: Record, outline: Floats, raster: Raster) -> int:
    """Write the view to `raster.spans` and return their number. Centres on the outline are in view."""
    spans, opened, tolerance = raster.spans, raster.opened, pixels.tolerance
    rows, reach, count = len(pixels.floor), lens.range, 0
    above, below = math.floor(eye.y + tolerance + 0.5), math.floor(eye.y - tolerance - 0.5)

    for side, first_row, most in ((1, above, rows - above), (-1, below, below + 1)):
        gap = side * (first_row + 0.5 - eye.y)  # from the eye to the first row on this side
        passed = 0
        for i in range(1, len(outline)):
            x0, y0 = outline[i - 1, 0], side * outline[i - 1, 1]
            x1, y1 = outline[i, 0], side * outline[i, 1]
            before, passed = passed, int(max(min(y1 + tolerance - gap + 1, float(most)), 0.0))
            if before == passed:
                continue
            opens, is_arc = passed > before, outline[i - 1, 2] != 0
            origin = eye.x + (side * tolerance if opens else -side * tolerance)
            slope, leftmost, rightmost = (x1 - x0) / (y1 - y0), min(x0, x1), max(x0, x1)
            for step in range(min(before, passed), max(before, passed)):
                y = gap + step
                if is_arc:
                    x = math.copysign(math.sqrt(max(reach * reach - y * y, 0.0)), x0 + x1)
                else:
                    x = min(max(x0 + (y - y0) * slope, leftmost), rightmost)
                column = _boundary(pixels, origin + x)
                if opens:
                    opened[step] = column
                elif side > 0:
                    count = _add(spans, count, first_row + step, column, opened[step])
                else:
                    count = _add(spans, count, first_row - step, opened[step], column)

    if above - below == 2 and 0 < above <= rows and not eye.blind:  # the eye is level with a row
        left = right = 0.0
        for i in range(len(outline)):
            if abs(outline[i, 1]) <= tolerance:
                left, right = min(left, outline[i, 0]), max(right, outline[i, 0])
        start, stop = (
            _boundary(pixels, eye.x + left - tolerance),
            _boundary(pixels, eye.x + right + tolerance),
        )
        count = _add(spans, count, above - 1, start, stop)
    return _cut_blind_zone(pixels, eye, lens.near - tolerance, spans, count) if lens.near else count
