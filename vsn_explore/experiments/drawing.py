"""Draw published values, methods and the optimum in the same style in every figure."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ..metrics.registry import METRICS
from ..plot import charts, palette
from .budget import AUTO
from .published import Claim
from .setting import OPTIMUM, Setting, standard_deviation

PUBLISHED = palette.UNMET
STYLES: dict[str, dict[str, Any]] = {
    "ocpm": {"color": palette.SERIES[0], "marker": "o"},
    AUTO: {"color": palette.SERIES[2], "marker": "s"},
    "memetic": {"color": palette.SERIES[1], "marker": "^"},
    "nsga2": {"color": palette.SERIES[3], "marker": "v"},
}
LABELS = {"ocpm": "ocpm (our version of the paper's)", AUTO: f"{AUTO} (our best)"}


def new_figure(number: int, title: str, caption: str, height: float, width: float = 11) -> Figure:
    """Make a figure with a title and a caption. It does not use pyplot, so it opens no window."""
    layout = ConstrainedLayoutEngine(h_pad=0.1, w_pad=0.1)
    figure = Figure(figsize=(width, height), layout=layout, facecolor=palette.PAPER)
    lines = [rf"$\bf{{Figure\ {number}.}}$ {title}", *textwrap.wrap(caption, int(13.3 * width))]
    figure.suptitle("\n".join(lines), x=0.1 / width, ha="left", fontsize=10, linespacing=1.4)
    return figure


def add_legend(figure: Figure, columns: int = 5) -> None:
    """Add one legend under all the panels, with the published values first and the optimum last."""
    drawn: dict[str, Artist] = {}
    for ax in figure.axes:
        drawn |= charts.handles_by_label(ax)
    labels = sorted(drawn, key=lambda label: (label.startswith("opt"), not label.startswith("published")))
    handles = [drawn[label] for label in labels]
    charts.plain_legend(figure, handles, labels, loc="outside lower center", ncols=columns)


def draw_claim(ax: Axes, x: float, claim: Claim) -> None:
    style: dict[str, Any] = {"color": PUBLISHED, "zorder": 4, "markersize": 7, "linestyle": "none"}
    if claim.qualifier == "above":
        ax.plot(x, claim.low, marker="^", markerfacecolor="none", label='published as "above"', **style)
    elif claim.low == claim.high:
        ax.plot(x, claim.low, marker="D", markerfacecolor="none", label="published", **style)
    else:
        span: dict[str, Any] = {"color": PUBLISHED, "linewidth": 7, "alpha": 0.55, "solid_capstyle": "butt"}
        ax.plot([x, x], [claim.low, claim.high], label="published range", zorder=4, **span)


def draw_against_cameras(ax: Axes, settings: Mapping[int, Setting], metric: str, title: str) -> None:
    """Plot one metric against the number of cameras, with error bars."""
    counts = np.array([*settings])
    # The series are drawn side by side, because their values are often equal.
    step = 0.018 * np.ptp(counts) * max(len(ax.figure.axes) - 1, 1)
    for shift, method in [(-step, "ocpm"), (0, AUTO)]:
        values = [setting.column(method, metric) for setting in settings.values()]
        ax.errorbar(
            counts + shift, np.mean(values, axis=1), [*map(standard_deviation, values)],
            capsize=2.5, markersize=5, linewidth=1.2, label=LABELS[method], **STYLES[method],
        )  # fmt: skip
    known = {count: setting for count, setting in settings.items() if OPTIMUM in setting.scores}
    if known:
        means = [setting.column(OPTIMUM, metric).mean() for setting in known.values()]
        label = next(iter(known.values())).optimum_label
        ax.plot([*known], means, "_", color=palette.INK, markersize=20, mew=1.6, label=label, zorder=3)
    for count, setting in settings.items():
        if setting.all_optima is not None:
            optima = setting.all_optima[:, setting.metrics.index(metric)]
            label = f"optima of all {len(optima)} instances"
            ax.bar(
                count, np.ptp(optima), 3.4 * step, optima.min(), color=palette.SOLID, alpha=0.25, label=label
            )
        if metric in setting.published:
            draw_claim(ax, count + step, setting.published[metric])
    ax.set(xticks=counts, xlabel="Cameras")
    ax.use_sticky_edges = False
    charts.name_axis(ax.yaxis, metric)
    charts.tidy(ax, title)
    if METRICS[metric].kind == "fraction":
        ax.set_ylim(-0.03, 1.05)
