"""Camera markers in matplotlib, moved aside where they would hide each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, ScaledTranslation

from ..model import Camera
from . import palette

_NUMBERED = 100  # with more cameras than this, numbers would hide the plan
_POINTER = Path([(0.35, 0.42), (1, 0), (0.35, -0.42), (0.35, 0.42)], closed=True)
# Where a marker may go, in its own widths and with the camera looking along the real axis. Best first.
_ASIDE = np.outer([1.25, 2.2, 3.2], np.exp(1j * np.radians([0, 45, -45, 90, -90, 135, -135, 180]))).ravel()


def draw_cameras(ax: Axes, cameras: Sequence[Camera]) -> None:
    """Call it once the axes have their limits, from which it tells what would overlap."""
    is_numbered = len(cameras) <= _NUMBERED
    size = float(np.interp(len(cameras), [16, 60], [11, 8.5])) if is_numbered else 5
    style: dict[str, Any] = {
        "color": palette.CAMERA,
        "markeredgecolor": palette.PAPER,
        "markeredgewidth": 0.6,
    }
    shifts = size * _shifts(ax, cameras, size) if is_numbered else np.zeros(len(cameras), complex)
    for i, (camera, shift) in enumerate(zip(cameras, shifts, strict=True)):
        place = camera.x, camera.y
        if shift:  # a dot stays where the camera really is
            leader = Path([(0, 0), (shift.real, shift.imag)])
            _mark(ax, place, leader, 1, color=palette.CAMERA, markeredgewidth=0.9, zorder=3.9)
            ax.plot(*place, "o", markersize=4, zorder=3.95, clip_on=False, **style)
        aside = ax.transData + ScaledTranslation(shift.real / 72, shift.imag / 72, ax.figure.dpi_scale_trans)
        pointer = _POINTER.transformed(Affine2D().rotate_deg(camera.heading))
        _mark(ax, place, pointer, size, zorder=4, transform=aside, **style)
        ax.plot(*place, "o", markersize=size, zorder=4.1, clip_on=False, transform=aside, **style)
        if is_numbered:
            ax.text(
                *place, str(i), color=palette.PAPER, fontsize=0.6 * size, ha="center", va="center_baseline",
                zorder=4.1, transform=aside,
            )  # fmt: skip


def _mark(ax: Axes, place: tuple[float, float], path: Path, points: float, **style: Any) -> None:
    reach = np.abs(path.vertices).max()  # matplotlib scales a marker by its extent
    ax.plot(*place, marker=path, markersize=2 * points * reach, clip_on=False, **style)


def _shifts(ax: Axes, cameras: Sequence[Camera], size: float) -> Any:
    """For each marker, as a complex number of its own widths."""
    ax.apply_aspect()
    pixels = ax.transData.transform(np.reshape([(camera.x, camera.y) for camera in cameras], (-1, 2)))
    spots = pixels @ [1, 1j] / (size * ax.figure.dpi / 72)
    shifts = np.zeros(len(cameras), complex)
    for i in np.flatnonzero((abs(spots - spots[:, None]) < 1.15).sum(axis=1) > 1).tolist():
        tries = _ASIDE * np.exp(1j * np.radians(cameras[i].heading))
        taken = np.concatenate([spots, spots + shifts])
        room = abs(spots[i] + tries[:, None] - taken).min(axis=1)
        shifts[i] = tries[np.argmax(room.clip(max=1.2))]
    return shifts
