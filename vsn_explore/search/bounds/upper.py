"""`upper_bound`: work on a problem's bound alone."""

from contextlib import suppress

from ... import notices
from ...engine.jit import working_clock
from ...model import checks
from ..problem import Problem
from .bound import Bound
from .scores import Prover


def upper_bound(problem: Problem, seconds: float = 10, *, progress: bool = True) -> Bound:
    """Prove scores that no deployment can beat, to tell how far from optimal a deployment is.

    The bound holds for every position that the mount allows and every heading, on the scene's own pixels.
    More time makes it tighter. Ctrl+C, or a notebook's stop button, returns a bound that is looser but true.

    Parameters
    ----------
    problem : Problem
        What to place, where it may go, and the objectives.
    seconds : float, default 10
        The most time to take, not counting compilation. It ends sooner if more work could not help.
    progress : bool, default True
        Whether work that takes more than two seconds shows a progress bar.

    Returns
    -------
    Bound
        Its ``scores`` have one entry for each objective, which is None for a `Metric` of your own. Each holds
        whatever the other objectives are. Its ``plot()`` shows which parts of the floor are hard to cover.

    Notes
    -----
    This is Lagrangian relaxation [1]_. Each pixel or target gets a price, and branch and bound over all poses
    finds the highest price that one view can have. The cameras together collect no more than that much each,
    so they cover no more points than that sum can pay for.

    The bound need not be reachable. It takes no account of radio links, `spacing`, `separation` or a zone's
    `density`, so it is loose where those matter. A scene with more than 10 million pixels or 20,000 segments
    gets only the bound that follows from the area of the views.

    References
    ----------
    .. [1] Fisher, M. L. (1981). The Lagrangian Relaxation Method for Solving Integer Programming Problems.
       Management Science 27(1), 1-18.

    Examples
    --------
    A wall divides this hall into 30 % and 70 %, and one camera cannot see both parts.

    >>> import vsn_explore as vsn
    >>> hall = vsn.Scene([(0, 0), (10, 0), (10, 4), (0, 4)], walls=[((3, 0), (3, 4))], pixel=0.1)
    >>> bound = vsn.upper_bound(vsn.Problem(hall, [vsn.Sensor(fov=360, range=10)], mount="walls"))
    >>> bound.scores, bound.over
    ((0.7,), 'every position on the walls and every heading')
    """
    prover = Prover(checks.instance("problem", problem, Problem))
    seconds, began = checks.positive("seconds", seconds), working_clock()

    def spent() -> float:
        return (working_clock() - began) / seconds

    bar = notices.Progress("Proving a bound", checks.flag("progress", progress))
    with bar, suppress(KeyboardInterrupt):
        for _ in prover.steps(spent):
            if (fraction := spent()) >= 1:
                break
            bar.show(fraction)
    return prover.bound()
