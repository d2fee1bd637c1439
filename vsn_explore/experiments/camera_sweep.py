"""Figures 7 to 9: coverage and redundancy against the number of cameras in the open field."""

from concurrent.futures import Executor

from ..metrics.registry import METRICS
from . import drawing, open_field, published
from .budget import AUTO, OCPM_NOTE, Budget
from .experiment import Experiment, cut_short
from .setting import Setting

_TARGETS = (25, 50)
_CAMERAS, _QUICK_CAMERAS = (10, 20, 30, 40, 50, 60, 70), (10, 20, 30, 50)
_TITLE = "Figures 7 to 9: adding cameras to the open field"


def vary_cameras(
    *,
    quick: bool = False,
    runs: int | None = None,
    evaluations: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Experiment:
    """Measure how coverage grows with the number of cameras (the paper's Figures 7 to 9).

    From 10 to 70 cameras are placed freely in the open field, for 25 and for 50 targets. A quick experiment
    uses only four of the seven numbers of cameras.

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
        Figures 7, 8 and 9, and the scores of every run.

    References
    ----------
    Faga, Y., Tossa, F., Abdou, W. and Dubois, J. (2025). An Efficient Placement Approach of Visual Sensors
    under Observation Redundancy and Communication Connectivity Constraints. Journal of Computer and
    Communications 13(10), 23-48.

    Examples
    --------
    The budget here is far too small for good scores:

    >>> from vsn_explore import experiments
    >>> experiment = experiments.vary_cameras(quick=True, runs=1, evaluations=50)
    >>> list(experiment.scores["25 targets, 10 cameras"])
    ['ocpm', 'auto', 'optimum']
    """
    budget = Budget.from_arguments(quick, runs, evaluations, executor, progress, (open_field.INSTANCES, 2))
    counts = _QUICK_CAMERAS if quick else _CAMERAS
    budget, results_by_case = budget.solve(
        {
            (targets, cameras): (
                [open_field.free(i, targets, cameras) for i in range(budget.runs)],
                ["ocpm", AUTO],
            )
            for targets in _TARGETS
            for cameras in counts
        }
    )
    settings = {
        (targets, cameras): Setting.of(
            f"{targets} targets, {cameras} cameras",
            open_field.OBJECTIVES,
            published.sweep(targets, cameras),
            results,
            open_field.free_optima(targets, cameras),
            on_whole_pixels=True,
        )
        for (targets, cameras), results in results_by_case.items()
    }
    if not budget.runs:
        return cut_short(_TITLE, settings.values())
    caption, figures = budget.caption("instance"), {}
    for number, metric in enumerate(open_field.OBJECTIVES, 7):
        title = f"{METRICS[metric].label()}, as cameras are added to the open field"
        aside = "The paper does not list its instances, which may have been easier than our uniform ones."
        if metric != "target_coverage":
            aside += " The optimum maximises target coverage first, so a method with less can exceed it here."
        figure = figures[number] = drawing.new_figure(number, title, f"{caption} {aside}", 5.2)
        for ax, targets in zip(figure.subplots(1, 2, sharey=True), _TARGETS, strict=True):
            drawing.draw_against_cameras(
                ax, {n: settings[targets, n] for n in counts}, metric, f"{targets} targets"
            )
        drawing.add_legend(figure, 3)
    notes = [
        caption,
        OCPM_NOTE,
        open_field.INSTANCES_NOTE,
        open_field.OPTIMUM_NOTE,
        "With 20 cameras, the published f3 and f4 cannot belong to one deployment: f4 is at least twice f3.",
    ]
    return Experiment(figures, _TITLE, [*settings.values()], notes, budget.interrupted)
