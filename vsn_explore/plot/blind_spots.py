"""The stretches of floor that no camera sees."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba
from numpy.typing import NDArray
from scipy import ndimage

from ..metrics import Evaluation
from ..model import checks
from . import palette

LETTERS = "ABCDEFGHIJKL"  # the largest spots get one each; cameras have numbers
_LEAST_SHARE = 0.001  # of the floor, for a spot to be listed


class BlindSpots(NamedTuple):
    mask: NDArray[np.bool_]  # as `Evaluation.pixel_views`
    areas: list[float]  # of the largest, in square units
    middles: list[checks.Point]  # the place in each that is furthest from its edge
    rest: float  # the area of all others


def blind_spots(seen: Evaluation) -> BlindSpots:
    views, scene = seen.pixel_views, seen.scene
    mask = np.ma.filled(views == 0, False)
    labels, _ = ndimage.label(mask & ~_on_walls(seen, mask.shape))
    sizes, boxes = np.bincount(labels.ravel())[1:], ndimage.find_objects(labels)
    largest = [i for i in np.argsort(-sizes)[: len(LETTERS)] if sizes[i] >= _LEAST_SHARE * views.count()]
    middles = []
    for i in largest:
        depth = ndimage.distance_transform_cdt(np.pad(labels[boxes[i]] == i + 1, 1))
        deepest = np.argwhere(depth == depth.max())
        row, column = deepest[len(deepest) // 2] + [side.start - 0.5 for side in boxes[i]]
        middles.append((scene.bounds[0] + column * scene.pixel, scene.bounds[1] + row * scene.pixel))
    areas = [float(sizes[i] * scene.pixel**2) for i in largest]
    return BlindSpots(mask, areas, middles, float(mask.sum() * scene.pixel**2 - sum(areas)))


def plot_blind_spots(seen: Evaluation, spots: BlindSpots, ax: Axes) -> None:
    scene = seen.scene
    scene.plot(ax)
    (left, bottom), (rows, columns) = scene.bounds[:2], spots.mask.shape
    frame = ax.axis()
    ax.imshow(
        spots.mask,
        cmap=ListedColormap([to_rgba(palette.UNMET, 0), to_rgba(palette.UNMET, 0.5)]),
        vmin=0,
        vmax=1,
        extent=(left, left + columns * scene.pixel, bottom, bottom + rows * scene.pixel),
        origin="lower",
        zorder=1.2,
    )
    ax.axis(frame)
    ax.set_title("", loc="left")
    disc = {"boxstyle": "circle,pad=0.2", "facecolor": palette.PAPER, "edgecolor": palette.UNMET}
    for letter, (x, y) in zip(LETTERS, spots.middles, strict=False):
        ax.text(x, y, letter, ha="center", va="center", fontsize=7, color=palette.INK, bbox=disc, zorder=6)


def _on_walls(seen: Evaluation, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """The pixels under walls with no thickness, so that a spot does not run on into the next room."""
    mask, scene = np.zeros(shape, bool), seen.scene
    for wall in scene.walls:
        a, b = (np.array([wall.a, wall.b]) - scene.bounds[:2]) / scene.pixel
        steps = min(int(np.abs(b - a).max()) + 2, 2 * sum(shape))
        places = np.floor(np.linspace(a, b, steps)).astype(int)[:, ::-1]
        mask[tuple(places[((places >= 0) & (places < shape)).all(axis=1)].T)] = True
    return mask
