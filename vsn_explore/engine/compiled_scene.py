"""A scene turned into the arrays that kernels need, and the methods that call those kernels."""

import math
import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from ..model import Radio, Scene, Sensor, checks, limits, optics
from ..model.arrays import Bools, Floats, Ints
from ..model.caching import cached_per_object
from ..model.geometry import geometry_of
from . import spatial_grid
from .radio import connectivity, links
from .raster import coverage, incremental, requirements
from .raster.tiles import bits_set, build_pixels, runs_of, unpack
from .segments import build_segments
from .simd import LANES
from .structures import (
    BOUNDARY,
    MOUNTABLE,
    POSE,
    SENSOR,
    SPAN,
    WORD,
    Pixels,
    Raster,
    Records,
    Scratch,
    ViewCounts,
    blank_tiles,
)
from .visibility.points import count_point_views
from .visibility.polygon import visibility_polygon_of
from .visibility.pose import resolve_poses
from .visibility.separation import count_separated_views, least_angle, new_viewers


class OffFloorError(ValueError):
    """Camera `camera` of deployment `deployment` is not on the floor."""

    def __init__(self, deployment: int, camera: int) -> None:
        super().__init__(deployment, camera)
        self.deployment, self.camera = deployment, camera


class CompiledScene:
    """The engine's form of a scene. `compile_scene` makes one, and any number of threads may share it.

    Attributes are in pixels. Methods take and give lengths in the scene's unit, unless they say otherwise.
    Their `sensors` come from `sensor_records`, and their `poses` from `resolve_poses`. In a shape, m is the
    number of deployments and n the number of cameras in each.
    """

    def __init__(self, scene: Scene) -> None:
        geometry = geometry_of(scene)
        self._origin, self.pixel = np.array(scene.bounds[:2]), scene.pixel
        self.tolerance = geometry.tolerance / scene.pixel
        self._free_space = shapely.transform(geometry.free_space, self.to_pixels)
        shapely.prepare(self._free_space)
        self._zones = [shapely.transform(zone.polygon, self.to_pixels) for zone in scene.zones]
        self._metres_per_pixel = scene.metres_per_unit * scene.pixel
        self.zone_views = np.array([zone.views for zone in scene.zones], np.int64)
        self.zone_densities = np.array([zone.density or 0.0 for zone in scene.zones], float)
        self.has_zone_requirements = any(zone.views > 1 or zone.density for zone in scene.zones)
        self.targets = self.to_pixels(np.reshape(scene.targets, (-1, 2)))
        self.size = self.to_pixels(np.array(scene.bounds[2:]))
        self.columns, self.rows = (max(math.ceil(side - self.tolerance), 1) for side in self.size)

        segments = build_segments(scene, self._free_space, self.to_pixels, self.tolerance)
        ends = np.array([segments[name] for name in ("ax", "ay", "bx", "by")]).T
        self.mountable_walls = ends[segments["roles"] & MOUNTABLE != 0]  # rows of (ax, ay, bx, by)
        points = np.array([(0, 0), self.size]) if scene.enclosed else ends.reshape(-1, 2)
        bounds = np.concatenate([points.min(axis=0), points.max(axis=0)])
        self.grid = spatial_grid.build_grid(segments, self._free_space, bounds, self.tolerance)
        self._thread_memory = threading.local()

    # Coordinates and geometry

    def to_pixels(self, points: Floats) -> Floats:
        return (points - self._origin) / self.pixel

    def from_pixels(self, points: Floats) -> Floats:
        return points * self.pixel + self._origin

    def snap(self, points: Floats, to_walls: bool) -> Floats:
        """The nearest points on a wall that may carry a camera, or else the nearest on the floor."""
        local = np.ascontiguousarray(self.to_pixels(points).reshape(-1, 2))
        before = local.copy()
        spatial_grid.snap(self.grid, local, MOUNTABLE if to_walls else BOUNDARY)
        return np.where(local == before, points.reshape(-1, 2), self.from_pixels(local)).reshape(points.shape)

    def walls_through(self, point: Floats) -> Floats:
        """The segments that a point lies on, as vectors from one end to the other."""
        segments, (x, y) = self.grid.segments, self.to_pixels(point)
        vectors = np.column_stack([segments["bx"] - segments["ax"], segments["by"] - segments["ay"]])
        offsets = np.column_stack([x - segments["ax"], y - segments["ay"]])
        along = ((offsets * vectors).sum(axis=1) / (vectors * vectors).sum(axis=1)).clip(0, 1)
        return vectors[np.hypot(*(offsets - along[:, None] * vectors).T) <= 2 * self.tolerance]

    # The pixels of the floor and of the zones

    @cached_property
    def pixels(self) -> Pixels:
        return build_pixels(self._free_space, self._zones, self.rows, self.columns, self.tolerance)

    @cached_property
    def floor_pixels(self) -> int:
        """The number of pixels on the floor."""
        return int(bits_set(self.pixels.floor).sum())

    @cached_property
    def zone_pixels(self) -> Ints:
        """The number of pixels in each zone."""
        counts = np.bincount(self.pixels.zone_of, bits_set(self.pixels.zone_bits), len(self._zones))
        return counts.astype(np.int64)

    def floor_mask(self) -> Bools:
        return unpack(self.pixels.floor.reshape(-1, self.pixels.words, LANES))[: self.rows, : self.columns]

    def floor_runs(self) -> Ints:
        """The floor's pixels, run-length encoded as rows of (row, start, stop)."""
        return runs_of(self.floor_mask())

    def zone_runs(self, zone: int) -> Ints:
        """A zone's pixels, in the same form."""
        pixels, tiles = self.pixels, np.flatnonzero(self.pixels.zone_of == zone)
        strips, words = np.searchsorted(pixels.zone_starts, tiles, side="right") - 1, pixels.zone_words[tiles]
        window = np.zeros((np.ptp(strips) + 1, np.ptp(words) + 1, LANES), np.int32)
        window[strips - strips.min(), words - words.min()] = pixels.zone_bits[tiles]
        first_row, first_column = strips.min() * LANES, words.min() * WORD
        return runs_of(unpack(window)) + np.array([first_row, first_column, first_column])

    # Working memory, since kernels allocate none

    def scratch(self) -> Scratch:
        """The calling thread's working memory for visibility."""
        if not hasattr(self._thread_memory, "scratch"):
            self._thread_memory.scratch = self.new_scratch()
        return self._thread_memory.scratch

    def raster(self) -> Raster:
        """The calling thread's working memory for the scanline fill."""
        if not hasattr(self._thread_memory, "raster"):
            self._thread_memory.raster = self.new_raster()
        return self._thread_memory.raster

    def new_scratch(self) -> Scratch:
        """The arrays are large, but most of their pages are never touched and so take no memory."""
        count = len(self.grid.segments)
        intervals = 8 * count + 32  # far above the 2 n + 1 that n walls make if they do not cross
        return Scratch(
            queries=np.zeros(1, np.int64),
            visited=np.zeros(count, np.int64),
            candidates=np.empty(count + 1, np.int64),
            lines=np.zeros((count + 2, 3)),
            starts=np.empty((2, 3 * intervals)),
            owners=np.empty((2, 3 * intervals), np.int64),
            polygon=np.empty((10 * intervals + 2, 3)),
            contacts=np.empty((count, 4)),
        )

    def new_raster(self) -> Raster:
        """Its `seen` starts empty, and every kernel leaves it so."""
        strips, tiles = len(self.pixels.zone_starts) - 1, len(self.pixels.floor)
        capacity = 8 * strips + 64  # `find_spans` needs room for twice the spans of one edge
        return Raster(
            opened=blank_tiles(strips),
            spans=np.empty(capacity, SPAN),
            starts=blank_tiles(capacity),
            stops=blank_tiles(capacity),
            seen=blank_tiles(tiles),
            painted=np.empty(tiles + 1, np.int32),
            is_painted=np.zeros(tiles, bool),
        )

    def new_view_counts(self, cameras: int, with_floor: bool, with_zones: bool) -> ViewCounts:
        """Counters at zero, with enough binary digits for that many cameras."""
        digits = cameras.bit_length()
        return ViewCounts(
            floor=blank_tiles(len(self.pixels.floor) if with_floor else 0, digits),
            zones=blank_tiles(len(self.pixels.zone_bits) if with_zones else 0, digits),
        )

    def new_zone_views(
        self, cameras: int, k: int, separation: float, with_zones: bool = True
    ) -> requirements.ZoneViews:
        """The state of `raster/requirements.py` for that many cameras, none of which sees anything yet."""
        strips = np.repeat(np.arange(len(self.pixels.zone_starts) - 1), np.diff(self.pixels.zone_starts))
        tiles = len(strips) if with_zones else 0
        checks.at_most(
            "pairs of a camera and a zone's pixel",
            cameras * tiles * LANES * WORD,
            limits.ZONE_VIEWS,
            "a separation or a zone's own requirement keeps them all, so use a larger pixel or smaller zones",
        )
        return requirements.ZoneViews(
            self.zone_views,
            self.zone_densities,
            k,
            least_angle(separation),
            strips[:tiles],
            bits=blank_tiles(cameras * tiles),
            is_stale=np.zeros(tiles, bool),
            tile_tallies=np.zeros((requirements.TALLIES, tiles), np.int64),
            tallies=np.zeros((requirements.TALLIES, len(self._zones)), np.int64),
            cameras=np.empty(cameras, np.int64),
            usable=blank_tiles(cameras),
            levels=blank_tiles(cameras + 1),
            viewers=new_viewers(cameras),
        )

    # Devices, in the form that kernels take

    def sensor_records(self, sensors: Sequence[Sensor]) -> Records:
        records = np.empty(len(sensors), SENSOR)
        for i, sensor in enumerate(sensors):
            half_fov = math.radians(sensor.fov / 2)
            near, far = sensor.near / self.pixel, sensor.range / self.pixel
            detail = optics.distance_at(1, sensor.image_width, sensor.fov) if sensor.image_width else 0.0
            records[i] = (
                math.cos(half_fov), math.sin(half_fov), far, near, detail / self._metres_per_pixel,
                sensor.shape == "triangle",
            )  # fmt: skip
        return records

    def radio_in_pixels(self, radio: Radio) -> links.Radio:
        return radio.range / self.pixel, radio.attenuation

    def resolve_poses(self, sensors: Records, coordinates: Floats) -> Records:
        """POSE records (m, n) from finite coordinates (m, n, 3), which are x, y and heading."""
        # numba would compile the kernel again for another type, layout, or an array that is read-only.
        coordinates = np.array(coordinates, float, order="C")
        poses = np.empty(coordinates.shape[:2], POSE)
        off_floor = resolve_poses(self.grid, sensors, coordinates, self._origin, self.pixel, poses)
        if off_floor >= 0:
            raise OffFloorError(*divmod(off_floor, len(sensors)))
        return poses

    # Visibility and coverage

    def visibility_polygon(self, sensors: Records, poses: Records, camera: int) -> tuple[Floats, Bools]:
        """One camera's vertices, relative to that camera, and whether an arc starts at each of them."""
        scratch = self.scratch()
        vertices = scratch.polygon[: visibility_polygon_of(self.grid, sensors, poses, camera, scratch)]
        return vertices[:, :2] * self.pixel, vertices[:, 2] != 0

    def covered_pixels(
        self, sensors: Records, poses: Records, k: int, with_floor: bool, with_zones: bool
    ) -> tuple[Ints, Ints]:
        """Count the floor's pixels seen (m), and each zone's seen once and k times (m, 2, zones)."""
        floor = np.empty(len(poses) if with_floor else 0, np.int64)
        zones = np.zeros((len(poses), 2, len(self._zones) if with_zones else 0), np.int64)
        counters = self.new_view_counts(len(sensors), with_floor=False, with_zones=with_zones).zones
        coverage.count_covered(
            self.grid, self.pixels, sensors, poses, k, self.scratch(), self.raster(), counters, floor, zones
        )
        return floor, zones

    def zone_pixels_met(self, sensors: Records, poses: Records, zones: requirements.ZoneViews) -> Ints:
        """Shape (m, 2, zones): the pixels that meet the zone's requirement, and have k separated views."""
        counts = np.zeros((len(poses), 2, len(self._zones)), np.int64)
        requirements.count_zone_views(
            self.grid, self.pixels, sensors, poses, self.scratch(), self.raster(), zones, counts
        )
        return counts

    def exclusive_pixels(self, sensors: Records, poses: Records) -> Ints:
        """For poses (m, n), count the floor pixels that each camera sees and no other does."""
        exclusive, no_zones = np.empty(poses.shape, np.int64), np.empty((2, 0), np.int64)
        counts = self.new_view_counts(len(sensors), with_floor=True, with_zones=False)
        incremental.count_exclusive_pixels(
            self.grid, self.pixels, sensors, poses, self.scratch(), self.raster(), counts, no_zones, exclusive
        )
        return exclusive

    def pixel_views(self, sensors: Records, poses: Records) -> Ints:
        """For poses (n), how many cameras see each pixel, whether or not it is on the floor."""
        views = np.zeros((self.rows, self.columns), np.int16)
        coverage.count_views(self.grid, self.pixels, sensors, poses, self.scratch(), self.raster(), views)
        return views

    def point_views(self, sensors: Records, poses: Records, points: Floats) -> Ints:
        """For poses (m, n), how many cameras see each point: shape (m, points). Points are in pixels."""
        views = np.zeros((len(poses), len(points)), np.int32)
        if len(points):
            count_point_views(self.grid, sensors, poses, np.ascontiguousarray(points), self.scratch(), views)
        return views

    def target_views(self, sensors: Records, poses: Records) -> Ints:
        return self.point_views(sensors, poses, self.targets)

    def separated_views(self, sensors: Records, poses: Records, points: Floats, separation: float) -> Ints:
        """As `point_views`, but the most views that are pairwise at least `separation` degrees apart."""
        views = np.zeros((len(poses), len(points)), np.int32)
        if len(points):
            count_separated_views(
                self.grid, sensors, poses, np.ascontiguousarray(points), least_angle(separation),
                self.scratch(), new_viewers(len(sensors)), views,
            )  # fmt: skip
        return views

    # Radio

    def components(self, poses: Records, radio: Radio) -> Ints:
        """For poses (m, n), the number of connected components of each deployment."""
        labels, components = np.empty(poses.shape[1], np.int64), np.empty(len(poses), np.int64)
        links.count_components(
            self.grid, poses, self.radio_in_pixels(radio), self.scratch(), labels, components
        )
        return components

    def components_without_each(self, poses: Records, radio: Radio) -> Ints:
        """For poses (n), the number of components that the loss of each camera leaves."""
        is_linked = self.links(poses, radio) >= 0
        nodes = np.empty((connectivity.NODE_FIELDS, len(poses)), np.int64)
        connectivity.analyse_graph(is_linked | is_linked.T, nodes)
        return len(np.unique(nodes[connectivity.LABEL])) - 1 + nodes[connectivity.PIECES]

    def links(self, poses: Records, radio: Radio) -> Ints:
        """For poses (n), the obstacles on the link between cameras i < j, at [i, j]. Elsewhere it is -1."""
        walls = np.full((len(poses), len(poses)), -1, np.int32)
        links.link_all(self.grid, poses, self.radio_in_pixels(radio), self.scratch(), walls)
        return walls


@cached_per_object
def compile_scene(scene: Scene) -> CompiledScene:
    return CompiledScene(scene)
