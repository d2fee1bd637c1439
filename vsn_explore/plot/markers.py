"""Camera markers in matplotlib, moved aside where they would hide each other.

The placement is greedy. Each crowded marker takes the first of a few candidate offsets that is clear of the
other markers, or else the clearest. That costs O(n^2) for n cameras. Points are complex numbers here, so that
a rotation is a multiplication.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, IdentityTransform, ScaledTranslation

from ..model import Camera
from . import palette

_MOST_NUMBERED = 100  # with more cameras than this, numbers would hide the plan
_SMALL_SIZE = 5  # of a marker with no number, in points
_STYLE: dict[str, Any] = {"color": palette.CAMERA, "markeredgecolor": palette.PAPER, "markeredgewidth": 0.6}
_POINTER = Path([(0.35, 0.42), (1, 0), (0.35, -0.42), (0.35, 0.42)], closed=True)
# The candidate offsets in marker widths, best first, for a camera that faces along the real axis.
_OFFSETS = np.outer([1.25, 2.2, 3.2], np.exp(1j * np.radians([0, 45, -45, 90, -90, 135, -135, 180]))).ravel()


def draw_cameras(ax: Axes, cameras: Sequence[Camera]) -> None:
    """Draw the cameras. Set the limits of the axes first, because they decide which markers overlap."""
    if len(cameras) <= _MOST_NUMBERED:
        _draw_numbered(ax, cameras)
    else:
        _draw_small(ax, cameras)


def _draw_small(ax: Axes, cameras: Sequence[Camera]) -> None:
    """Draw all markers with two artists. Two for each camera would take most of the picture's time."""
    positions = np.array([(camera.x, camera.y) for camera in cameras])
    pointers = PathCollection(
        [_pointer(camera) for camera in cameras],
        sizes=[_SMALL_SIZE**2],
        offsets=positions,
        offset_transform=ax.transData,
        transform=IdentityTransform(),
        facecolors=palette.CAMERA,
        edgecolors=palette.PAPER,
        linewidths=_STYLE["markeredgewidth"],
        zorder=4,
        clip_on=False,
    )
    ax.add_collection(pointers, autolim=False)
    ax.plot(*positions.T, "o", markersize=_SMALL_SIZE, zorder=4.1, clip_on=False, **_STYLE)


def _draw_numbered(ax: Axes, cameras: Sequence[Camera]) -> None:
    size = float(np.interp(len(cameras), [16, 60], [11, 8.5]))
    for i, (camera, offset) in enumerate(zip(cameras, size * _offsets(ax, cameras, size), strict=True)):
        position = camera.x, camera.y
        if offset:  # a dot stays where the camera really is
            leader = Path([(0, 0), (offset.real, offset.imag)])
            _mark(ax, position, leader, 1, color=palette.CAMERA, markeredgewidth=0.9, zorder=3.9)
            ax.plot(*position, "o", markersize=4, zorder=3.95, clip_on=False, **_STYLE)
        transform = ax.transData + ScaledTranslation(
            offset.real / 72, offset.imag / 72, ax.figure.dpi_scale_trans
        )
        _mark(ax, position, _pointer(camera), size, zorder=4, transform=transform, **_STYLE)
        ax.plot(*position, "o", markersize=size, zorder=4.1, clip_on=False, transform=transform, **_STYLE)
        ax.text(
            *position,
            str(i),
            color=palette.PAPER,
            fontsize=0.6 * size,
            ha="center",
            va="center_baseline",
            zorder=4.1,
            transform=transform,
        )


def _pointer(camera: Camera) -> Path:
    return _POINTER.transformed(Affine2D().rotate_deg(camera.heading))


def _mark(ax: Axes, position: tuple[float, float], path: Path, points: float, **style: Any) -> None:
    extent = np.abs(path.vertices).max()  # matplotlib scales a marker by its extent
    ax.plot(*position, marker=path, markersize=2 * points * extent, clip_on=False, **style)


def _offsets(ax: Axes, cameras: Sequence[Camera], size: float) -> Any:
    """The offset of each marker as a complex number, in marker widths."""
    ax.apply_aspect()
    pixels = ax.transData.transform(np.reshape([(camera.x, camera.y) for camera in cameras], (-1, 2)))
    centres = pixels @ [1, 1j] / (size * ax.figure.dpi / 72)
    offsets = np.zeros(len(cameras), complex)
    for i in np.flatnonzero((abs(centres - centres[:, None]) < 1.15).sum(axis=1) > 1).tolist():
        candidates = _OFFSETS * np.exp(1j * np.radians(cameras[i].heading))
        taken = np.concatenate([centres, centres + offsets])
        clearance = abs(centres[i] + candidates[:, None] - taken).min(axis=1)
        offsets[i] = candidates[np.argmax(clearance.clip(max=1.2))]
    return offsets
