"""Write cameras, their visibility polygons and their links as a DXF overlay."""

import io
import math
from typing import Any

import ezdxf
import numpy as np

from ....metrics import Evaluation
from ....model.arrays import Floats
from ...floorplan.tracing.geometry import lines_in
from ...overlay import links_of, overlay_of
from .units import unit_code

_LAYER_COLOURS = {
    "VSN-CAMERAS": 1,
    "VSN-VIEWS": 150,
    "VSN-LINKS": 6,
    "VSN-LABELS": 7,
}  # AutoCAD colour indices


def encode(evaluation: Evaluation) -> bytes:
    """Return a drawing with layers of its own, which fits the original plan when it is inserted at (0, 0)."""
    overlay = overlay_of(evaluation)
    document = ezdxf.new("R2010", units=unit_code(overlay.metres_per_unit))  # type: ignore[attr-defined]
    for layer, colour in _LAYER_COLOURS.items():
        document.layers.add(layer, color=colour)
    space = document.modelspace()
    cameras = zip(overlay.positions, overlay.arrow_tips, overlay.views, strict=True)
    for i, (position, tip, view) in enumerate(cameras):
        size = math.dist(position, tip)
        space.add_circle(position, size / 3, dxfattribs={"layer": "VSN-CAMERAS"})
        space.add_line(position, tip, dxfattribs={"layer": "VSN-CAMERAS"})
        space.add_text(str(i), height=size, dxfattribs={"layer": "VSN-LABELS", "insert": position + size / 2})
        for ring in lines_in(view):
            space.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs={"layer": "VSN-VIEWS"})
    document.set_modelspace_vport(1.2 * np.ptp(overlay.corners, axis=0).max(), overlay.corners.mean(axis=0))
    return _with_links(document, overlay.positions, evaluation)


def _with_links(document: Any, positions: Floats, evaluation: Evaluation) -> bytes:
    """Return the document with a LINE for each link. There can be too many for an ezdxf object each."""
    # The header holds the next free handle, so those of the links are set aside before it is written.
    first_handle = int(document.entitydb.next_handle(), 16)
    document.entitydb.handles.reset(f"{first_handle + math.comb(len(positions), 2):X}")
    text = io.StringIO()
    document.write(text)
    before, entities, after = document.encode(text.getvalue()).partition(b"\n  2\nENTITIES\n")

    head = f"330\n{document.modelspace().layout_key}\n100\nAcDbEntity\n8\nVSN-LINKS\n100\nAcDbLine\n"
    starts = [f"{head}10\n{x!r}\n20\n{y!r}\n".encode() for x, y in positions.tolist()]
    ends = [f"11\n{x!r}\n21\n{y!r}\n".encode() for x, y in positions.tolist()]
    file = io.BytesIO()
    file.write(before + entities)
    for handle, (a, b, _) in enumerate(links_of(evaluation), first_handle):
        file.write(b"0\nLINE\n5\n%X\n%b%b" % (handle, starts[a], ends[b]))
    file.write(after)
    return file.getvalue()
