"""From lines to walls and floors, whatever the format."""

import math

import numpy as np
import pytest
import shapely
from plans import ELL, ELL_FLOOR, RECTANGLE, ell_walls, lines_of, segments, solid_of, traced
from shapely import affinity

import vsn_explore as vsn
from vsn_explore.engine import compile_scene
from vsn_explore.io.floorplan.tracing.geometry import dissolved, faces_of

OUTLINE = [*RECTANGLE, (0, 0)]
PLACES = [(0, 0), (17, 0), (45, 5_000_000), (123.4, -800)]


def moved(geometry, angle, offset):
    return affinity.translate(affinity.rotate(geometry, angle, origin=(0, 0)), offset / 10, offset)


def arc(x, y, radius, start, stop):
    angles = np.radians(np.linspace(start, stop, 13))
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


@pytest.mark.parametrize(("angle", "offset"), PLACES)
def test_the_floor_is_the_inside_of_single_lines_with_gaps(angle, offset):
    gaps = shapely.MultiPoint([(5, 0), (0, 7), (9.5, 6)]).buffer(0.9)  # the last is by the inner corner
    scene = traced(walls=segments(moved(ELL.boundary - gaps, angle, offset)))
    assert (scene.floor ^ moved(ELL, angle, offset)).area < 0.02
    assert scene.enclosed


@pytest.mark.parametrize("has_jambs", [True, False])
@pytest.mark.parametrize(("angle", "offset"), PLACES)
def test_two_lines_are_one_wall(angle, offset, has_jambs):
    lines = [
        line for line in segments(moved(ell_walls(), angle, offset)) if has_jambs or math.dist(*line) > 0.31
    ]
    scene = traced(walls=lines)
    assert scene.floor_area == pytest.approx(ELL_FLOOR, abs=0.05)
    assert (solid_of(scene) ^ moved(ell_walls(), angle, offset)).area < 0.05
    assert lines_of(scene).is_empty

    def camera(x, y):
        return vsn.Camera(*moved(shapely.Point(x, y), angle, offset).coords[0], 0, vsn.Sensor(360, 30))

    seen = vsn.evaluate(scene, [camera(10, 2), camera(14, 2)], vsn.Radio(10, 0.5))
    assert seen.graph.edges[0, 1]["walls"] == 1
    with pytest.raises(ValueError, match="inside an obstacle"):
        vsn.evaluate(scene, [camera(12.1, 2)])


def test_lines_that_fall_short_or_run_over():
    rng = np.random.default_rng(0)
    scene = traced(walls=[line + rng.uniform(-0.008, 0.008, (2, 2)) for line in segments(ell_walls())])
    assert scene.floor_area == pytest.approx(ELL_FLOOR, abs=0.5)
    assert lines_of(scene).is_empty


def test_a_corridor_is_floor_and_a_thick_outer_wall_is_not():
    corridor = [[(2, 4), (18, 4)], [(2, 5), (18, 5)]]
    assert traced(walls=[OUTLINE, *corridor]).floor_area == pytest.approx(200)
    ring = shapely.box(-0.9, -0.9, 20.9, 10.9).exterior.coords
    assert traced(walls=[OUTLINE, ring]).floor_area == pytest.approx(200)


def test_a_curved_wall_with_open_ends():
    scene = traced(walls=[OUTLINE, arc(10, 2, 4, 0, 180), arc(10, 2, 4.3, 0, 180)])
    assert solid_of(scene).area == pytest.approx(math.pi / 2 * (4.3**2 - 4**2), rel=0.02)


def test_a_yard_is_outside_although_a_door_opens_onto_it():
    building = shapely.box(0, 0, 30, 30) - shapely.box(12, 8, 18, 31)
    scene = traced(walls=segments(building.boundary - shapely.box(11, 15, 13, 16)))
    assert scene.floor_area == pytest.approx(900 - 6 * 22)


def test_a_hall_with_a_wide_gate():
    scene = traced(walls=[[(12, 0), (0, 0), (0, 20), (30, 20), (30, 0), (19, 0)]])
    assert scene.floor_area == pytest.approx(600)


def test_doors_and_stairs_among_the_walls():
    partition = [[(8, 0), (8, 4)], [(8, 5), (8, 10)]]
    door = [[(8, 4), (9, 4)], arc(8, 4, 1, 0, 90)]
    stairs = [[(14 + 0.28 * i, 2), (14 + 0.28 * i, 3.2)] for i in range(8)]
    rounded = [[(2, 8), (4, 8)], arc(4, 7, 1, 0, 90), [(5, 7), (5, 5)]]
    scene = traced(walls=[OUTLINE, *partition, *door, *stairs, *rounded])
    assert lines_of(scene).length == pytest.approx(9 + 4 + math.pi / 2, abs=0.01)
    assert "door swings (1), stair treads (8)" in " ".join(scene.source.notes)


def test_a_border_a_legend_and_a_stray_line_are_not_the_building():
    extras = [shapely.box(*box).exterior.coords for box in [(-5, -5, 30, 20), (24, 15, 26, 17)]]
    scene = traced(walls=[*segments(ell_walls()), *extras, [(90_000, 0), (90_001, 5)]])
    assert scene.floor_area == pytest.approx(ELL_FLOOR, abs=0.05)


def test_a_border_of_two_lines_is_left_out_if_it_is_thinner_than_the_walls():
    border = [shapely.box(-5 - out, -5 - out, 30 + out, 20 + out).exterior.coords for out in (0, 0.06)]
    scene = traced(walls=[*segments(ell_walls()), *border])
    assert scene.floor_area == pytest.approx(ELL_FLOOR, abs=0.05)


@pytest.mark.parametrize("partitions", [[], [shapely.box(x, 3, x + 0.2, 9) for x in (4.2, 13.2)]], ids=len)
def test_thick_furniture_does_not_make_the_outer_wall_a_border(partitions):
    outer = [shapely.box(-0.2, -0.2, 20.2, 12.2), shapely.box(0, 0, 20, 12)]
    desks = [shapely.box(x, y, x + 1.6, y + 0.8) for x in range(2, 18, 3) for y in range(1, 11, 2)]
    scene = traced(walls=[shape.exterior.coords for shape in outer + partitions + desks])
    assert scene.floor_area == pytest.approx(20 * 12 - shapely.area(partitions + desks).sum(), abs=0.05)


def test_walls_that_enclose_nothing():
    scene = traced(walls=[[(0, 0), (20, 0)], [(0, 15), (20, 15)]])
    assert (scene.floor_area, scene.enclosed, len(scene.walls)) == (300, False, 2)
    assert "convex hull" in " ".join(scene.source.notes)
    with pytest.raises(ValueError, match="enclose no floor"):
        traced(walls=[[(0, 0), (20, 0)]])


@pytest.mark.parametrize("faces", [[10], [10, 10.05]])
def test_glass_lets_sight_through_and_weakens_radio_once(faces):
    scene = traced(walls=[OUTLINE], glass=[[(x, 0), (x, 10)] for x in faces])
    cameras = [vsn.Camera(x, 5, 0, vsn.Sensor(360, 30)) for x in (6, 14)]
    assert vsn.evaluate(scene, cameras[:1]).area_coverage == 1
    # 2.5 dB leaves 0.825 of the range.
    assert [vsn.evaluate(scene, cameras, vsn.Radio(reach)).components for reach in (9.6, 9.8)] == [2, 1]


def test_a_crack_between_shops_is_not_floor():
    shops = [shapely.box(*box).exterior.coords for box in [(2, 2, 6, 8), (6.03, 2, 10, 8)]]
    scene = traced(floor=[OUTLINE], obstacles=shops)
    assert len(scene.obstacles) == 1
    assert scene.floor_area == pytest.approx(200 - 48, abs=0.01)


def test_a_drawn_floor_with_a_hole_a_repeat_and_a_wing():
    rings = [shapely.box(*box).exterior.coords for box in [(2, 2, 6, 6), (18, 0, 25, 5)]]
    assert traced(floor=[OUTLINE, OUTLINE[::-1], *rings]).floor_area == pytest.approx(200 - 16 + 25)


def test_a_heap_of_lines_is_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="more than the limit"):
        traced(walls=rng.uniform(0, 20, (5000, 2, 2)))


@pytest.mark.parametrize(("angle", "offset"), PLACES)
def test_no_camera_is_mounted_across_a_door_or_a_window(angle, offset):
    scene = traced(walls=segments(moved(ell_walls(), angle, offset)))
    middles = moved(shapely.MultiPoint([(3.5, -0.3), (-0.3, 9)]), angle, offset)
    places = shapely.get_coordinates(middles)
    mounts = compile_scene(scene).snap(places, to_walls=True)
    assert (np.hypot(*(mounts - places).T) > 0.45).all()


def test_a_closed_gap_weakens_radio_once():
    building = shapely.box(0, 0, 30, 30) - shapely.box(12, 8, 18, 31)
    scene = traced(walls=segments(building.boundary - shapely.box(11, 15, 13, 16)))
    cameras = [vsn.Camera(x, 15.5, 0, vsn.Sensor(90, 5)) for x in (10, 20)]
    assert vsn.evaluate(scene, cameras, vsn.Radio(100)).graph.edges[0, 1]["walls"] == 2


def test_a_courtyard_on_a_layer_of_its_own():
    yard = shapely.box(6, 3, 14, 7).exterior.coords
    assert traced(walls=[OUTLINE, yard], courtyard=[yard]).floor_area == pytest.approx(200 - 32)


@pytest.mark.parametrize("seed", range(10))
def test_dissolving_faces_gives_their_union_even_where_they_touch_in_a_point(seed):
    faces = faces_of([shapely.box(x, y, x + 1, y + 1) for x in range(6) for y in range(6)])
    faces = faces[np.random.default_rng(seed).random(len(faces)) < seed / 10]
    region = dissolved(faces)
    assert (region.is_valid, region.area) == (True, len(faces))
    assert region.equals(shapely.union_all(faces))
