"""Figures 5 and 6: OCPM against other methods in the open field."""

from concurrent.futures import Executor

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..plot import charts, palette
from ..search import methods
from ..search.result import front_scores
from . import drawing, open_field, published
from .budget import AUTO, OCPM_NOTE, Budget, Runs
from .experiment import Experiment, cut_short
from .open_field import OBJECTIVES
from .setting import OPTIMUM, Setting, standard_deviation

_AIM_ONLY_METHODS = ("cpga", "ecpga", "rcma", "lexicographic", "nsga2", "ocpm", "memetic", AUTO)
_FREE_POSITION_METHODS = ("ocpm", "memetic", AUTO)
_WHOLE_PIXELS = "With free positions, it is the optimum only among positions on whole pixels."
_TITLE = "Figures 5 and 6: methods in the open field"


def compare_methods(
    *,
    quick: bool = False,
    runs: int | None = None,
    evaluations: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Experiment:
    """Compare OCPM with other methods in the open field (the paper's Figures 5 and 6).

    There are 40 cameras and 50 targets. In one setting the positions are fixed and only the headings are
    optimised. In the other the positions are free too.

    Parameters
    ----------
    quick : bool, default False
        Whether to do few runs with a small budget. That takes seconds rather than minutes, and shows the
        trends but not the final numbers.
    runs : int, optional
        The number of instances of the open field, from 1 to 20. The default is 20, or 2 if `quick` is true.
    evaluations : int, optional
        The budget of each run. The default is 50,000, or 4,000 if `quick` is true.
    executor : concurrent.futures.Executor, optional
        Where to do the runs, as for `vsn_explore.compare`.
    progress : bool, default True
        Whether to show a progress bar.

    Returns
    -------
    Experiment
        Figures 5 and 6, and the scores of every run.

    References
    ----------
    Faga, Y., Tossa, F., Abdou, W. and Dubois, J. (2025). An Efficient Placement Approach of Visual Sensors
    under Observation Redundancy and Communication Connectivity Constraints. Journal of Computer and
    Communications 13(10), 23-48.

    Examples
    --------
    The budget here is far too small for good scores:

    >>> from vsn_explore import experiments
    >>> experiment = experiments.compare_methods(runs=1, evaluations=50)
    >>> list(experiment.scores)
    ['aim only', 'free positions']
    """
    budget = Budget.from_arguments(quick, runs, evaluations, executor, progress, (open_field.INSTANCES, 2))
    instances = range(budget.runs)
    budget, results = budget.solve(
        {
            "aim only": ([open_field.aim_only(i) for i in instances], _AIM_ONLY_METHODS),
            "free positions": ([open_field.free(i, 50, 40) for i in instances], _FREE_POSITION_METHODS),
        }
    )
    claims = {"aim only": published.AIM_ONLY, "free positions": published.FREE}
    optima = {"aim only": open_field.aim_only_optima(), "free positions": open_field.free_optima(50, 40)}
    settings = [
        Setting.of(name, OBJECTIVES, claims[name], runs, optima[name], on_whole_pixels=name != "aim only")
        for name, runs in results.items()
    ]
    if not budget.runs:
        return cut_short(_TITLE, settings)
    notes = [
        budget.caption("instance"),
        _lead_over_nsga2(settings[0]),
        "A reconstruction follows the paper's summary of a method, and may be weaker than the original.",
        OCPM_NOTE,
        open_field.INSTANCES_NOTE,
        open_field.OPTIMUM_NOTE,
    ]
    figures = {5: _front_figure(settings, [*results.values()], budget), 6: _bar_figure(settings, budget)}
    return Experiment(figures, _TITLE, settings, notes, budget.interrupted)


def _lead_over_nsga2(aimed: Setting) -> str:
    theirs = published.LEAD_OVER_NSGA2
    ours = {name: (aimed.column("ocpm", name) - aimed.column("nsga2", name)).mean() for name in theirs}
    leads = (
        f"{100 * lead['redundancy']:+.0f} points of f3 and {lead['average_redundancy']:+.2f} of f4"
        for lead in (theirs, ours)
    )
    return (
        "When both only aim, the published lead of OCPM over NSGA-II is {}; here it is {}. The paper takes "
        "NSGA-II's scores from a study with triangular views. Here all methods have the same sectors."
    ).format(*leads)


def _front_figure(settings: list[Setting], results_by_case: list[Runs], budget: Budget) -> Figure:
    caption = (
        f"The first instance, 40 cameras and 50 targets, up to {budget.evaluations:,} evaluations. "
        f"Up and right is better. The optimum maximises target coverage first. {_WHOLE_PIXELS} "
        "The paper uses a different instance."
    )
    figure = drawing.new_figure(5, "Pareto fronts: target coverage against redundancy", caption, 7.6)
    for row, setting, runs in zip(figure.subplots(2, 2, sharex=True), settings, results_by_case, strict=True):
        for ax, column in zip(row, (1, 2), strict=True):
            fronts = {
                method: front_scores(runs[method][0])[:, [0, column]]
                for method in ("nsga2", "ocpm", "memetic")
                if method in runs
            }
            for method, front in fronts.items():
                xs, (heights,) = charts.attained([front])
                is_corner = heights > np.append(heights[1:], -np.inf)
                style = {"markersize": 5, "linewidth": 1, **drawing.STYLES[method]}
                ax.plot(xs[is_corner], heights[is_corner], label=drawing.LABELS.get(method, method), **style)
            best, optimum = (setting.scores[source][0, [0, column]] for source in (AUTO, OPTIMUM))
            ax.plot(
                *best, linestyle="none", markersize=11, label=drawing.LABELS[AUTO], **drawing.STYLES[AUTO]
            )
            ax.plot(*optimum, "*", color=palette.INK, markersize=9, label=OPTIMUM)
            claim = setting.published["target_coverage"].low
            ax.axvline(claim, color=drawing.PUBLISHED, linestyle="--", label="published for OCPM", zorder=1)
            charts.name_axis(ax.xaxis, "target_coverage")
            charts.name_axis(ax.yaxis, OBJECTIVES[column])
            charts.tidy(ax, setting.name.capitalize())
            ax.tick_params(labelbottom=True)
    drawing.add_legend(figure, 6)
    return figure


def _bar_figure(settings: list[Setting], budget: Budget) -> Figure:
    caption = (
        f"40 cameras and 50 targets. {budget.caption('instance')} The optimum maximises target coverage "
        f"first, so a method with less coverage can exceed it in the other two panels. {_WHOLE_PIXELS}"
    )
    figure = drawing.new_figure(6, "The best deployment of each method", caption, 6.6)
    heights = [len(setting.scores) for setting in settings]
    panels = figure.subplots(2, 3, sharex="col", sharey="row", height_ratios=heights)
    for row, setting in zip(panels, settings, strict=True):
        for ax, metric in zip(row, OBJECTIVES, strict=True):
            _draw_bars(ax, setting, metric)
            charts.tidy(ax, setting.name.capitalize() if ax is row[0] else "")
            ax.grid(visible=False, axis="y")
        row[0].invert_yaxis()
    for ax, metric in zip(panels[-1], OBJECTIVES, strict=True):
        charts.name_axis(ax.xaxis, metric)
    drawing.add_legend(figure)
    return figure


def _draw_bars(ax: Axes, setting: Setting, metric: str) -> None:
    names = [source for source in setting.scores if source != OPTIMUM]
    values = [setting.column(name, metric) for name in names]
    ax.barh(
        [methods.label(name) for name in names],
        np.mean(values, axis=1),
        height=0.65,
        xerr=[*map(standard_deviation, values)],
        color=[drawing.STYLES[name]["color"] if name in drawing.STYLES else palette.SOLID for name in names],
        error_kw={"linewidth": 1, "capsize": 2.5},
    )
    ax.axvline(setting.column(OPTIMUM, metric).mean(), color=palette.INK, linewidth=1.2, label=OPTIMUM)
    if claim := setting.published.get(metric):
        ax.axvline(claim.low, color=drawing.PUBLISHED, linestyle="--", label="published for OCPM")
