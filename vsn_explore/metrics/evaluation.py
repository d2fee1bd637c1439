"""One deployment, with everything that it achieves."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..engine import compile_scene
from ..model import Camera, Radio, Scene, checks, limits
from .definition import Definition, Need
from .registry import METRICS, STANDARD_METRICS, measurable
from .scoring import Counts, check_image_widths, checked_rules, resolve_cameras

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

    from ..analysis.failures import Expectation, Losses
    from ..analysis.shifts import Shifts
    from ..analysis.viewpoints import Viewpoints


@dataclass(frozen=True, repr=False)
class Evaluation:
    """A deployment, which is a set of cameras in a scene, together with its metrics.

    `evaluate` returns one, and so does a search. In a notebook it shows as a picture and a table. Fractions
    run from 0 to 1. A metric with nothing to measure (no targets, no zones or no radio) is None. With a
    `separation`, only views that are that far apart count towards k, or towards a zone's own ``views``.

    Parameters
    ----------
    scene, cameras, radio, k, rho, separation
        As for `evaluate`.

    Attributes
    ----------
    area_coverage : float
        The fraction of the floor's pixels that at least one camera sees (the paper's f1).
    target_coverage : float or None
        The fraction of the targets that at least one camera sees (f2).
    redundancy : float or None
        The fraction of the targets that at least k cameras see, or their k-coverage (f3).
    average_redundancy : float or None
        The mean number of views of a target, where one with fewer than k views counts as 0 (f4).
    components : int or None
        The number of connected components of the radio link graph (f5). It is 1 if all cameras connect.
    zone_coverage : float or None
        The fraction of the zones in which at least rho of the pixels meet the zone's own requirement, which
        is one view unless the `Zone` asks for more.
    zone_redundancy : float or None
        The least fraction of a zone's pixels that at least k cameras see.
    target_views : ndarray of int, shape (targets,)
        How many cameras see each target.
    separated_views : ndarray of int, shape (targets,)
        The most views of each target that are pairwise at least `separation` apart.
    zone_shares, zone_redundant_shares : ndarray of float, shape (zones,)
        The fraction of each zone's pixels that meets the zone's own requirement, and that has k views.
    zones_covered : ndarray of bool, shape (zones,)
        Whether at least rho of each zone meets its requirement.

    References
    ----------
    Faga, Y., Tossa, F., Abdou, W. and Dubois, J. (2025). An Efficient Placement Approach of Visual Sensors
    under Observation Redundancy and Communication Connectivity Constraints. Journal of Computer and
    Communications 13(10), 23-48. Equations 1 to 9 define f1 to f5.

    Examples
    --------
    >>> import vsn_explore as vsn
    >>> hall = vsn.Scene([(0, 0), (10, 0), (10, 10), (0, 10)], targets=[(2, 2), (9, 9)])
    >>> evaluation = vsn.evaluate(hall, [vsn.Camera(0, 0, 45, vsn.Sensor(fov=90, range=10))])
    >>> round(evaluation.area_coverage, 3), evaluation.target_coverage, evaluation.components
    (0.785, 0.5, None)
    >>> evaluation.target_views.tolist()
    [1, 0]
    """

    scene: Scene
    cameras: tuple[Camera, ...]
    radio: Radio | None = None
    k: int = 2
    rho: float = 0.8
    separation: float = 0.0

    area_coverage: float = field(init=False)
    target_coverage: float | None = field(init=False)
    redundancy: float | None = field(init=False)
    average_redundancy: float | None = field(init=False)
    components: int | None = field(init=False)
    zone_coverage: float | None = field(init=False)
    zone_redundancy: float | None = field(init=False)

    target_views: NDArray[np.int64] = field(init=False, compare=False)
    separated_views: NDArray[np.int64] = field(init=False, compare=False)
    zone_shares: NDArray[np.float64] = field(init=False, compare=False)
    zone_redundant_shares: NDArray[np.float64] = field(init=False, compare=False)
    zones_covered: NDArray[np.bool_] = field(init=False, compare=False)

    if TYPE_CHECKING:
        # The on-demand metrics are attached at the end of this module, where a type checker cannot see them.
        def __getattr__(self, name: str) -> Any: ...

    def __post_init__(self) -> None:
        checks.store(
            self,
            scene=checks.instance("scene", self.scene, Scene),
            cameras=checks.instances("cameras", self.cameras, Camera, limits.CAMERAS),
            **checked_rules(self.radio, self.k, self.rho, self.separation),
        )
        check_image_widths(
            self.scene, (camera.sensor for camera in self.cameras), "the sensor of cameras[{}]"
        )
        names = [name for name in measurable(self.scene, self.radio) if name in STANDARD_METRICS]
        counts = counts_of(self, {METRICS[name].needs for name in names})
        details = {
            "target_views": counts.target_views[0].astype(np.int64),
            "separated_views": counts.separated_views[0].astype(np.int64),
            "zone_shares": counts.zone_fractions[0],
            "zone_redundant_shares": counts.zone_fractions_k_times[0],
            "zones_covered": counts.zones_covered[0],
        }
        for array in details.values():
            array.flags.writeable = False
        values = {name: METRICS[name].compute(counts).item() for name in names}
        checks.store(self, **(dict.fromkeys(STANDARD_METRICS) | values), **details)

    @property
    def metrics(self) -> dict[str, float | None]:
        """The seven standard metrics by name. The others cost more, and are computed when they are read."""
        return {name: getattr(self, name) for name in STANDARD_METRICS}

    @property
    def cost(self) -> float | None:
        """The total price of the cameras, or None if the sensor of any of them has no price."""
        prices = [camera.sensor.price for camera in self.cameras if camera.sensor.price is not None]
        return math.fsum(prices) if len(prices) == len(self.cameras) else None

    @property
    def pixel_views(self) -> np.ma.MaskedArray[Any, Any]:
        """How many cameras see each pixel, as (rows, columns), masked off the floor. Row 0 is the bottom."""
        compiled = compile_scene(self.scene)
        views = compiled.pixel_views(*resolve_cameras(self.scene, self.cameras))
        return np.ma.MaskedArray(views, ~compiled.floor_mask())

    @property
    def graph(self) -> "nx.Graph[int]":
        """The radio links as a networkx graph.

        Its nodes are the cameras' numbers, with the attribute ``pos``. Each edge has a ``distance``, and the
        number of ``walls`` that it crosses (the paper's q).
        """
        import networkx as nx

        positions = [(camera.x, camera.y) for camera in self.cameras]
        graph: nx.Graph[int] = nx.Graph()
        graph.add_nodes_from((i, {"pos": position}) for i, position in enumerate(positions))
        if self.radio is not None:
            walls = link_walls(self)
            graph.add_edges_from(
                (i, j, {"walls": int(walls[i, j]), "distance": math.dist(positions[i], positions[j])})
                for i, j in np.argwhere(walls >= 0).tolist()
            )
        return graph

    def without(self, *cameras: int) -> "Evaluation":
        """Evaluate the deployment with some cameras switched off.

        Parameters
        ----------
        *cameras : int
            The numbers of the cameras to leave out, counted from 0.

        Returns
        -------
        Evaluation
            The remaining cameras, numbered again from 0.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> cameras = [vsn.Camera(x, 1, 0, vsn.Sensor(360, 20)) for x in (2, 6)]
        >>> both = vsn.evaluate(vsn.scenes.comb(2), cameras)
        >>> both.target_coverage, both.without(0).target_coverage
        (1.0, 0.5)
        """
        if cameras and not self.cameras:
            raise ValueError("the deployment has no cameras, so none can be switched off")
        lost = {checks.whole("the camera's number", i, 0, len(self.cameras) - 1) for i in cameras}
        rest = tuple(camera for i, camera in enumerate(self.cameras) if i not in lost)
        return replace(self, cameras=rest)

    def losses(self) -> "Losses":
        """Find what the loss of each camera costs, and which cameras are articulation points.

        Returns
        -------
        Losses
            A report that shows as a table. Its ``costs`` give, for each metric, how much worse it is without
            each camera. Its ``cut_cameras`` are the articulation points, whose loss splits the network.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> cameras = [vsn.Camera(x, 1, 0, vsn.Sensor(360, 20)) for x in (2, 6, 10)]
        >>> vsn.evaluate(vsn.scenes.comb(3), cameras, vsn.Radio(range=5)).losses().cut_cameras
        (1,)
        """
        from ..analysis.failures import losses_of

        return losses_of(self)

    def expected(self, p: float) -> "Expectation":
        """Find the exact expected coverage when cameras fail independently.

        Parameters
        ----------
        p : float
            The probability that a camera fails, from 0 to 1.

        Returns
        -------
        Expectation
            A report that shows as a table, with the expected value of each metric that is a mean over
            pixels or targets. With a `separation`, those that need several views are left out.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> cameras = [vsn.Camera(x, 1, 0, vsn.Sensor(360, 20)) for x in (1.9, 2.1)]
        >>> round(vsn.evaluate(vsn.scenes.comb(1), cameras).expected(0.1).target_coverage, 6)
        0.99
        """
        from ..analysis.failures import expectation_of

        return expectation_of(self, p)

    def viewpoints(self) -> "Viewpoints":
        """Find which cameras see each target, and the widest angle between their views.

        Returns
        -------
        Viewpoints
            A report that shows as a table, with ``cameras`` and ``widest_angles`` (degrees) for each target.

        Raises
        ------
        ValueError
            If the scene has no targets.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> hall = vsn.Scene([(0, 0), (10, 0), (10, 10), (0, 10)], targets=[(5, 5)])
        >>> cameras = [vsn.Camera(0, 5, 0, vsn.Sensor(60, 9)), vsn.Camera(5, 0, 90, vsn.Sensor(60, 9))]
        >>> vsn.evaluate(hall, cameras).viewpoints().widest_angles.tolist()
        [90.0]
        """
        from ..analysis.viewpoints import viewpoints_of

        return viewpoints_of(self)

    def shifts(self, seconds: float = 10) -> "Shifts":
        """Split the cameras into as many shifts as possible, each of which sees every target now seen.

        Shifts that take turns make batteries last longer. This is the disjoint set covers problem.

        Parameters
        ----------
        seconds : float, default 10
            About how long the solver may take. If that is too short for a proof, the result says so.
            Ctrl+C ends the solver, and returns the split that a greedy algorithm made before it.

        Returns
        -------
        Shifts
            A report that shows as a table, with the ``cameras`` of each shift and whether the number of
            shifts is proved ``optimal``.

        Raises
        ------
        ValueError
            If no camera sees a target.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> cameras = [vsn.Camera(x, 1, 0, vsn.Sensor(360, 20)) for x in (1.9, 2.1)]
        >>> vsn.evaluate(vsn.scenes.comb(1), cameras).shifts().cameras
        ((0,), (1,))
        """
        from ..analysis.shifts import shifts_of

        return shifts_of(self, seconds)

    def plot(self, ax: "Axes | None" = None, *, edition: int | None = None) -> "Axes":
        """Draw the plan with the cameras, their visibility polygons and their radio links.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. If it is left out, a new figure is made.
        edition : {2014, 2025}, optional
            The edition of IEC 62676-4 whose levels of detail are shaded, for sensors with an image width. The
            default is 2014 (DORI), unless a zone asks for a density that is a level only in 2025.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> ax = vsn.evaluate(vsn.scenes.room(), [vsn.Camera(0, 0, 45, vsn.Sensor(90, 10))]).plot()
        """
        from ..plot.deployment import plot_deployment

        return plot_deployment(self, ax, edition)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the deployment to a file, in the format that the suffix names.

        Parameters
        ----------
        path : str or path-like
            ``.json`` is the file that `load_deployment` reads back. ``.html`` is a report, ``.csv`` a table
            of the cameras, ``.dxf`` and ``.geojson`` are overlays for the original plan, and ``.png``,
            ``.svg`` and ``.pdf`` are pictures.

        Raises
        ------
        ValueError
            If the suffix is none of these.

        Examples
        --------
        >>> import vsn_explore as vsn
        >>> evaluation = vsn.evaluate(vsn.scenes.room(), [vsn.Camera(0, 0, 45, vsn.Sensor(90, 10))])
        >>> evaluation.save("room.json")
        >>> vsn.load_deployment("room.json") == evaluation
        True
        """
        from ..io import save_deployment

        save_deployment(self, path)

    def __repr__(self) -> str:
        values = (f"{name}={value:.4g}" for name, value in self.metrics.items() if value is not None)
        return f"<Evaluation cameras={len(self.cameras)}, {', '.join(values)}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from ..plot.notebook import show_deployment

        return show_deployment(self)


def evaluate(
    scene: Scene,
    cameras: Iterable[Camera],
    radio: Radio | None = None,
    *,
    k: int = 2,
    rho: float = 0.8,
    separation: float = 0.0,
) -> Evaluation:
    """Measure what cameras achieve in a scene. Every pixel is counted, and nothing is sampled.

    Parameters
    ----------
    scene : Scene
        The floor plan, with its targets and zones.
    cameras : iterable of Camera
        The deployment, which may be empty. A camera on a wall belongs to the side that it faces.
    radio : Radio, optional
        The radio that every camera carries. Without one there are no links.
    k : int, default 2
        How many cameras must see a target or a pixel for it to count as redundantly covered.
    rho : float, default 0.8
        The fraction of a zone that must be seen for the zone to count as covered.
    separation : float, default 0
        The least angle, from 0 to 180 degrees, between two views of a point for them to count as different.
        It applies to the three metrics of redundancy and to a zone's own ``views``. At 0 every view counts,
        as in the paper, even those of two cameras on one spot.

    Returns
    -------
    Evaluation
        The deployment with its metrics, such as ``area_coverage`` and ``components``.

    Raises
    ------
    ValueError
        If a camera is inside an obstacle or outside the floor. The message names the camera. Also if a zone
        asks for a pixel density and a sensor has no image width.

    Examples
    --------
    A camera in a corner sees a quarter disc, which is pi / 4 of a square with the same side:

    >>> import vsn_explore as vsn
    >>> hall = vsn.Scene([(0, 0), (10, 0), (10, 10), (0, 10)])
    >>> vsn.evaluate(hall, [vsn.Camera(0, 0, 45, vsn.Sensor(fov=90, range=10))])
    <Evaluation cameras=1, area_coverage=0.7854>
    """
    listed = tuple(checks.items("cameras", cameras, limits.CAMERAS))
    return Evaluation(scene, listed, radio, k, rho, separation)


def metric_rows(evaluation: Evaluation) -> list[tuple[str, str]]:
    """The label and the value of each standard metric that was measured, as people read them."""
    measured = ((METRICS[name], value) for name, value in evaluation.metrics.items() if value is not None)
    rows = [(metric.label(evaluation.k), metric.format(value)) for metric, value in measured]
    if evaluation.separation:
        rows.append(("Separation of views", f"at least {evaluation.separation:g}°"))
    return rows


def link_walls(evaluation: Evaluation) -> NDArray[np.int64]:
    """The walls that the radio link between cameras i < j crosses, at [i, j]. With no link it is -1."""
    assert evaluation.radio is not None
    _, poses = resolve_cameras(evaluation.scene, evaluation.cameras)
    return compile_scene(evaluation.scene).links(poses, evaluation.radio)


def counts_of(evaluation: Evaluation, needs: Collection[Need]) -> Counts:
    sensors, poses = resolve_cameras(evaluation.scene, evaluation.cameras)
    scene = compile_scene(evaluation.scene)
    rules = evaluation.radio, evaluation.k, evaluation.rho, evaluation.separation
    return Counts(scene, sensors, poses[None], *rules, needs)


def _attach(metric: Definition) -> None:
    """Make an on-demand metric an attribute of `Evaluation`, which is computed when it is first read."""

    def measure(evaluation: Evaluation) -> float | None:
        if metric.name not in measurable(evaluation.scene, evaluation.radio):
            return None
        return metric.compute(counts_of(evaluation, {metric.needs})).item()

    measure.__doc__ = metric.__doc__
    attribute = cached_property(measure)
    attribute.__set_name__(Evaluation, metric.name)
    setattr(Evaluation, metric.name, attribute)


for _metric in METRICS.values():
    if _metric.on_demand:
        _attach(_metric)
