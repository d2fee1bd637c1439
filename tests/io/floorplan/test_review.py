"""An import is right, or it warns with the doubtful places and an option that helps."""

import re

import numpy as np
import pytest
import shapely
from plans import RECTANGLE, ell_walls, imported, sees, segments
from random_plans import PICTURE_STYLES, SVG_STYLES, drawn_plan, is_right

from vsn_explore.io.dispatch import import_plan, read_plan
from vsn_explore.io.floorplan.diagnostics import Kind

OUTLINE = [*RECTANGLE, (0, 0)]


def ring(*box):
    return shapely.box(*box).exterior.coords


def only_warning(result):
    (warning,) = (found for found in result.diagnostics if found.is_warning)
    assert warning.places
    assert f"{warning.option}=" in warning.message
    assert not re.search(r"\w=|--", warning.summary)
    return warning


def followed(warning):
    return {warning.option: warning.suggestions[0].value}


@pytest.mark.parametrize(
    ("style", "extra"),
    [
        *((style, "scan") for style in PICTURE_STYLES),
        *((style, "border") for style in SVG_STYLES if style != "split layers"),
        *((style, "furniture") for style in ("outlined", "thin partitions", "two pens")),
        *((style, "tiles") for style in ("filled", "two pens")),
    ],
)
def test_a_random_plan_is_right_and_quiet(style, extra):
    data, unit, answer = drawn_plan(style, extra, seed=1)
    result = import_plan(read_plan(data, "plan"), metres_per_unit=unit)
    assert not result.warnings
    assert is_right(result.scene, answer)


@pytest.mark.parametrize(
    ("style", "extra", "kind"),
    [
        ("mixed", "elevations", Kind.SEPARATE_FLOORS),
        ("fills", "storeys", Kind.SEPARATE_FLOORS),
        ("split layers", "furniture", Kind.LINES_UNEXPLAINED),
    ],
)
def test_a_suggested_value_corrects_a_random_plan(style, extra, kind):
    data, unit, answer = drawn_plan(style, extra, seed=1)
    plan = read_plan(data, "plan")
    result = import_plan(plan, metres_per_unit=unit)
    warning = only_warning(result)
    assert warning.kind is kind
    assert not is_right(result.scene, answer)
    retries = (
        import_plan(plan, metres_per_unit=unit, **{warning.option: suggestion.value})
        for suggestion in warning.suggestions
    )
    assert any(is_right(retry.scene, answer) for retry in retries)


def test_an_outline_that_is_not_drawn():
    layers = {"walls": [[(0, 0), (20, 0)], [(0, 15), (20, 15)]]}
    warning = only_warning(imported(**layers))
    assert warning.kind is Kind.OUTLINE_INVENTED
    assert sorted(place.centroid.x for place in warning.places) == [0, 20]


def test_walls_outside_the_floor():
    layers = {"walls": [OUTLINE, [(8, 0), (8, 7)]], "outline": [ring(0, 0, 8, 10)]}
    warning = only_warning(imported(**layers))
    assert warning.kind is Kind.WALLS_OUTSIDE
    assert imported(followed(warning), **layers).scene.floor_area == pytest.approx(200)


def test_the_border_of_a_sheet_in_single_lines():
    walls = [OUTLINE, [(8, 0), (8, 7)], ring(-4, -4, 24, 14)]
    warning = only_warning(imported(walls=walls))
    assert warning.kind is Kind.FLOOR_AT_BORDER
    assert imported(followed(warning), walls=walls).scene.floor_area == pytest.approx(200)


def hall_with_a_core(outer_wall):
    """It is 30 x 20 m inside, and the core of 14 x 10 m has walls of 0.3 m."""
    outer = [ring(-outer_wall, -outer_wall, 30 + outer_wall, 20 + outer_wall), ring(0, 0, 30, 20)]
    return [*outer, ring(8, 5, 22, 15), ring(8.3, 5.3, 21.7, 14.7)]


@pytest.mark.parametrize("outer_wall", [0.08, 0.2])
def test_an_outer_wall_that_is_thinner_than_the_inner_ones(outer_wall):
    walls = hall_with_a_core(outer_wall)
    warning = only_warning(imported(walls=walls))
    assert warning.kind is Kind.WALLS_OUTSIDE
    assert imported(followed(warning), walls=walls).scene.floor_area == pytest.approx(30 * 20 - 14 * 10)


@pytest.mark.parametrize(
    ("outer_wall", "options"), [(0.06, {}), (0.2, {"crop": (7, 4, 23, 16)}), (0.2, {"crop": (-1, 4, 23, 16)})]
)
def test_a_border_that_is_too_thin_for_a_wall_or_is_cropped_off_gets_no_warning(outer_wall, options):
    result = imported(options, walls=hall_with_a_core(outer_wall))
    assert (result.warnings, result.scene.floor_area) == ((), pytest.approx(13.4 * 9.4))


def test_the_inside_of_a_very_thick_wall():
    walls = [OUTLINE, ring(-1.8, -1.8, 21.8, 11.8), [(8, -1.8), (8, 7)]]
    warning = only_warning(imported(walls=walls))
    assert imported(followed(warning), walls=walls).scene.floor_area == pytest.approx(200)


def test_a_courtyard_with_no_label():
    walls = [OUTLINE, ring(6, 3, 14, 7)]
    warning = only_warning(imported(walls=walls))
    assert warning.places[0].bounds == pytest.approx((6, 3, 14, 7), abs=0.01)
    assert imported(followed(warning), walls=walls).scene.floor_area == pytest.approx(200 - 32)


def test_tiles_among_the_walls():
    tiles = [ring(x, y, x + 0.5, y + 0.5) for x in np.arange(0, 8, 0.5) for y in np.arange(0, 10, 0.5)]
    result = imported(walls=[OUTLINE, *tiles])
    assert only_warning(result).kind is Kind.WALLS_DOUBTFUL
    assert result.scene.floor_area == pytest.approx(200)
    assert sees(result.scene, (1.2, 1.2), (7.2, 8.2))


def test_a_reached_floor_that_spreads_to_a_line_outdoors():
    layers = {
        "walls": list(segments(ell_walls())),
        "site": [[(-5, -5), (30, -4), (25, 20), (-5, 20), (-5, -5)]],
    }
    warning = only_warning(imported({"inside": [(4, 4)]}, **layers))
    assert imported({"inside": [(4, 4)], **followed(warning)}, **layers).scene.floor_area < 190


def test_rooms_without_doors_and_a_corridor_with_open_ends_are_one_quiet_building():
    assert not imported(walls=[OUTLINE, [(8, 0), (8, 10)], [(8, 5), (20, 5)]]).warnings
    doors = shapely.union_all([shapely.box(x, 3, x + 0.9, 7) for x in (2, 8, 14)])
    blocks = shapely.box(0, 0, 20, 4).boundary | shapely.box(0, 6, 20, 10).boundary
    result = imported(walls=list(segments(blocks - doors)))
    assert (result.scene.floor_area, result.warnings) == (pytest.approx(200), ())


def test_outlined_lettering_is_left_out():
    letter = shapely.box(0, 0, 0.2, 0.3) - shapely.box(0.05, 0.05, 0.3, 0.25)
    word = [shapely.affinity.translate(letter, 5 + 0.25 * i, 5).exterior.coords for i in range(6)]
    result = imported(walls=[OUTLINE, *word])
    assert not result.scene.obstacles
    assert "letters (6)" in " ".join(result.notes)


@pytest.mark.parametrize("seed", range(12))
def test_the_checks_survive_random_lines(seed):
    rng = np.random.default_rng(seed)
    walls, other = np.split(rng.integers(0, 15, (8 + 4 * seed, 2, 2)) + np.eye(2) / 2, 2)
    result = imported(walls=walls, K1=other)
    assert all(found.places and found.option for found in result.diagnostics if found.is_warning)
