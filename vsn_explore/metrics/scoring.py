"""The counts from which the metrics are computed, for many deployments at once."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..engine import CompiledScene, compile_scene
from ..engine.compiled_scene import OffFloorError
from ..engine.structures import Records
from ..model import Camera, Radio, Scene, Sensor, checks, limits
from ..model.arrays import Bools, Floats, Ints
from ..model.geometry import geometry_of
from .definition import Need


def checked_rules(radio: Any, k: Any, rho: Any, separation: Any) -> dict[str, Any]:
    """The checked arguments that `Evaluation` and `Problem` share."""
    return {
        "radio": None if radio is None else checks.instance("radio", radio, Radio),
        "k": checks.whole("k", k, 1, limits.K),
        "rho": checks.positive("rho", rho, most=1),
        "separation": checked_separation(separation),
    }


def checked_separation(separation: Any) -> float:
    angle = checks.number("separation", separation)
    if not 0 <= angle <= 180:
        raise ValueError(
            f"separation is {checks.shown(separation)}; it must be from 0 to 180 degrees, "
            "because no two directions are further apart than that"
        )
    return angle


def check_image_widths(scene: Scene, sensors: Iterable[Sensor], name: str) -> None:
    """Refuse a sensor with no pixel density if a zone asks for one. `name` is like "sensors[{}]"."""
    demanding = [(zone.name or i, zone.density) for i, zone in enumerate(scene.zones) if zone.density]
    unknown = [i for i, sensor in enumerate(sensors) if sensor.image_width is None]
    if demanding and unknown:
        zone, density = demanding[0]
        raise ValueError(
            f"zone {zone!r} needs a density of {density:g} pixels per metre, but {name.format(unknown[0])} "
            "has no image_width; give the sensor one, or remove the zone's density"
        )


def poses_of(cameras: Sequence[Camera]) -> Floats:
    """Shape (cameras, 3): x, y and heading."""
    return np.array([(camera.x, camera.y, camera.heading) for camera in cameras]).reshape(-1, 3)


def resolve_cameras(
    scene: Scene, cameras: Sequence[Camera], name: str = "cameras[{}]"
) -> tuple[Records, Records]:
    """The engine's records of the cameras' sensors and poses, or an error that names one off the floor."""
    compiled = compile_scene(scene)
    sensors = compiled.sensor_records([camera.sensor for camera in cameras])
    try:
        return sensors, compiled.resolve_poses(sensors, poses_of(cameras)[None])[0]
    except OffFloorError as error:
        camera = cameras[error.camera]
        raise geometry_of(scene).off_floor_error(name.format(error.camera), camera.x, camera.y) from None


def pixels_needed(scene: CompiledScene, rho: float) -> Floats:
    """How many of each zone's pixels must be seen. The margin keeps rounding from making 0.7 * 10 into 8."""
    return np.ceil(rho * scene.zone_pixels * (1 - 1e-12))


def needs_single_views(scene: CompiledScene, separation: float) -> bool:
    """Whether the zones need `engine/raster/requirements.py`, as a count of their views is not enough."""
    return scene.has_zone_requirements or separation > 0


@dataclass
class Counts:
    """What the engine measures of m deployments with n cameras each. Kernels run only when they are needed.

    Attributes
    ----------
    sensors, poses
        The engine's records, of shapes (n) and (m, n).
    needs
        What the wanted metrics are computed from. The floor and the zones are counted in one pass, so that
        pass must know whether both are wanted.
    """

    scene: CompiledScene
    sensors: Records
    poses: Records
    radio: Radio | None
    k: int
    rho: float
    separation: float
    needs: Collection[Need]
    # Not `cached_property`: in Python 3.11 all instances share its lock, so threads would take turns.
    _covered_pixels: tuple[Ints, Ints] | None = None
    _target_views: Ints | None = None
    _separated_views: Ints | None = None

    @property
    def floor_pixels(self) -> int:
        """The number of pixels on the floor."""
        return self.scene.floor_pixels

    @property
    def floor_seen(self) -> Ints:
        """Shape (m): the floor pixels that at least one camera sees."""
        return self._covered()[0]

    @property
    def target_views(self) -> Ints:
        """Shape (m, targets): how many cameras see each target."""
        if self._target_views is None:
            self._target_views = self.scene.target_views(self.sensors, self.poses)
        return self._target_views

    @property
    def separated_views(self) -> Ints:
        """Shape (m, targets): the most views of each target that are pairwise `separation` apart."""
        if not self.separation:
            return self.target_views
        if self._separated_views is None:
            scene = self.scene
            self._separated_views = scene.separated_views(
                self.sensors, self.poses, scene.targets, self.separation
            )
        return self._separated_views

    @property
    def zone_pixels_seen(self) -> Ints:
        """Shape (m, 2, zones): the pixels that meet the zone's own requirement, and that have k views."""
        return self._covered()[1]

    @property
    def zone_fractions(self) -> Floats:
        """Shape (m, zones): the fraction of each zone that meets the zone's own requirement."""
        return self.zone_pixels_seen[:, 0] / self.scene.zone_pixels

    @property
    def zone_fractions_k_times(self) -> Floats:
        """Shape (m, zones): the fraction of each zone that has at least k separated views."""
        return self.zone_pixels_seen[:, 1] / self.scene.zone_pixels

    @property
    def zones_covered(self) -> Bools:
        """Shape (m, zones): whether at least rho of each zone meets its requirement."""
        return self.zone_pixels_seen[:, 0] >= pixels_needed(self.scene, self.rho)

    def exclusive_pixels(self) -> Ints:
        """Shape (m, n): the floor pixels that each camera sees and no other does."""
        return self.scene.exclusive_pixels(self.sensors, self.poses)

    def exclusive_targets(self) -> Ints:
        """Shape (m, n): the targets that each camera sees and no other does."""
        exclusive, is_seen_once = np.empty(self.poses.shape, int), self.target_views == 1
        for i in range(len(self.sensors)):
            own = self.scene.target_views(self.sensors[i : i + 1], self.poses[:, i : i + 1].copy())
            exclusive[:, i] = (own * is_seen_once).sum(axis=1)
        return exclusive

    def components(self) -> Ints:
        """Shape (m): the connected components of the link graph."""
        assert self.radio is not None
        return self.scene.components(self.poses, self.radio)

    def components_after_loss(self) -> Ints:
        """Shape (m): the most connected components that the loss of one camera leaves."""
        assert self.radio is not None
        left = (self.scene.components_without_each(poses, self.radio) for poses in self.poses)
        return np.array([components.max(initial=0) for components in left], int)

    def _covered(self) -> tuple[Ints, Ints]:
        if self._covered_pixels is None:
            self._covered_pixels = self._count_pixels()
        return self._covered_pixels

    def _count_pixels(self) -> tuple[Ints, Ints]:
        scene, sensors, poses = self.scene, self.sensors, self.poses
        with_floor, with_zones = "floor" in self.needs, "zones" in self.needs
        if not (with_zones and needs_single_views(scene, self.separation)):
            return scene.covered_pixels(sensors, poses, self.k, with_floor, with_zones)
        floor = (
            scene.covered_pixels(sensors, poses, self.k, True, False)[0] if with_floor else np.empty(0, int)
        )
        views = scene.new_zone_views(len(sensors), self.k, self.separation)
        return floor, scene.zone_pixels_met(sensors, poses, views)
