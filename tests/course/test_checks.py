"""The checks reject what learners plausibly get wrong, with a hint that names the mistake."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage
from solving import LESSONS, cells_of, exercises_in

import vsn_explore as vsn
from vsn_explore import course
from vsn_explore.course.exercises import EXERCISES

SOLUTIONS = {each.name: each.solution for lesson in LESSONS for each in exercises_in(cells_of(lesson))}

# Each mistake is a small edit of a lesson's solution: the exercise, old code, new code and part of the hint.
MISTAKES = [
    ("in_sector", "(bearing - camera.heading + 180) % 360 - 180", "bearing - camera.heading", "go round"),
    ("in_sector", "fov / 2", "fov", "half of fov"),
    ("in_sector", "abs(turn)", "turn", "behind"),
    ("in_sector", "math.degrees", "", "radians"),
    ("in_sector", "x - camera.x, y - camera.y", "x, y", "from the camera"),
    ("in_sector", "math.hypot(dx, dy) <=", "math.hypot(dx, dy) <", "arc itself"),
    ("rays_needed", " + 1", "", "gaps"),
    ("rays_needed", "math.radians", "", "radians"),
    ("rays_needed", "math.ceil", "", "round up"),
    ("close", "ndimage.binary_erosion(grown, iterations=radius)", "grown", "larger"),
    ("close", "binary_dilation", "binary_erosion", "Dilate first"),
    ("close", "=radius", "=1", "radius used"),
    ("hit_distance", "t > 0 and ", "", "behind"),
    ("hit_distance", "0 <= s <= 1", "s <= 1", "beside"),
    ("hit_distance", "abs(cross(d, e)) < 1e-12", "False", "ZeroDivisionError"),
    ("triangle_area", "math.radians", "", "radians"),
    ("triangle_area", "reach * math.cos(half)", "reach / math.cos(half)", "legs"),
    ("triangle_area", "height / 2", "height", "half of its base"),
    ("relative_gain", " - 1", "", "ratio"),
    ("relative_gain", "a / math.sin(a) - 1", "1 - math.sin(a) / a", "fraction of the sector"),
    ("relative_gain", "a / math.sin(a) - 1", "100 * (a / math.sin(a) - 1)", "100"),
    ("chance_seen", "1 - (1 - share) ** cameras", "share * cameras", "overlap"),
    ("chance_seen", "return 1 - ", "return ", "none of them"),
    ("redundancy", ">= k", "> k", "exactly k"),
    ("redundancy", ">= k", ">= 2", "not always"),
    ("redundancy", ".mean()", ".sum()", "a count"),
    ("average_redundancy", "views[views >= 2]", "views", "one view"),
    ("average_redundancy", ".sum() / len(views)", ".mean()", "all the targets"),
    ("linked", "**walls", "**min(walls, 1)", "again"),
    ("linked", "radio.attenuation", "0.5", "from the radio"),
    ("linked", "radio.attenuation", "(1 - radio.attenuation)", "not the fraction lost"),
    ("linked", "<=", "<", "at the limit"),
    ("count_networks", "len(set(network))", "count - len(links)", "nothing new"),
    (
        "count_networks",
        "network = [new if name == old else name for name in network]",
        "network[a] = new",
        "hops",
    ),
    ("cut_cameras", " - 1 >", " >", "at an end"),
    ("cut_cameras", "> before", "> 1", "split already"),
    ("wheel_chances", "fitness.sum() == 0", "False", "same probability"),
    ("wheel_chances", "/ fitness.sum()", "/ fitness.max()", "add up"),
    ("nudge", "sizes[i] - 1", "sizes[i]", "left its range"),
    ("nudge", "-8, 9", "0, 9", "up and down"),
    ("nudge", "-8, 9", "-90, 91", "most is 20"),
    ("nudge", "rng.integers(len(genes))", "0", "never change"),
    ("nudge", "return genes", "pass", "return missing"),
    ("swap_cameras", "np.repeat", "np.tile", "torn apart"),
    ("swap_cameras", "np.where(swap, mother, father)", "father", "goes to the other"),
    ("swap_cameras", "rng.random(len(mother) // 3) < 0.5", "np.arange(4) < rng.integers(4)", "one cut"),
    ("tournament", ">=", "<=", "less fit"),
    ("tournament", "np.where(fitness[a] >= fitness[b], a, b)", "np.maximum(a, b)", "tournament"),
    ("tournament", "np.where(fitness[a] >= fitness[b], a, b)", "[fitness.argmax()] * count", "always wins"),
    ("tournament", ", a, b)", ", fitness[a], fitness[b])", "indices"),
    ("dominates", " and any(x > y for x, y in pairs)", "", "strictly"),
    ("dominates", "x >= y", "x > y", "tie"),
    ("dominates", "all(x >= y for x, y in pairs)", "a > b", "worse on one"),
    ("pareto_front", "dominates(b, a)", "dominates(a, b)", "no other dominates"),
    ("pareto_front", "dominates(b, a)", "sum(b) > sum(a)", "compromise"),
    ("best_by_priority", "[score[i] for i in order]", "sum(score)", "decides alone"),
    ("best_by_priority", "[score[i] for i in order]", "score", "comes first"),
    ("best_by_priority", "[score[i] for i in order]", "score[order[0]]", "tie"),
    ("share_in_range", "min(axis=1)", "max(axis=1)", "One position"),
    ("share_in_range", "np.mean", "np.sum", "a count"),
    ("can_coexist", "2 * f3", "f3", "at least 2"),
    ("can_coexist", "f4 == 0 if f3 == 0 else ", "", "nothing adds"),
    ("views_needed", "> risk", ">= risk", "good enough"),
    ("views_needed", "p**views", "p / views", "p ** n"),
    ("in_view", "np.degrees", "", "radians"),
    ("in_view", " + 180) % 360 - 180", ")", "go round"),
    ("in_view", ") & (", ") and (", "ambiguous"),
    ("walls_between", "(t < 1) & ", "", "beyond the point"),
    ("walls_between", "(t > 0) & ", "", "behind"),
    ("walls_between", "dtype=int", "dtype=bool", "Count the walls"),
    ("walls_between", "start - position", "start", "Subtract the position"),
    ("count_views", "in_the_sector & is_clear", "in_the_sector", "no walls between"),
    ("count_views", "dtype=int", "dtype=bool", "not of Booleans"),
    ("radio_links", "range(i + 1, ", "range(0, ", "each pair once"),
    ("radio_links", "crossed[j]", "0", "shortens the range"),
    ("radio_links", "crossed[j]", "min(crossed[j], 1)", "Every wall"),
    ("nudge_or_jump", "< 0.7", "< 1", "new value"),
    ("nudge_or_jump", "< 0.7", "< 0", "Most of the steps"),
    ("genetic_algorithm", "remaining -= size", "pass", "more than evaluations"),
    ("genetic_algorithm", "np.argsort(-scores)", "np.argsort(scores)", "lowest first"),
    ("genetic_algorithm", "tournament(scores", "tournament(-scores", "win your tournaments"),
    ("genetic_algorithm", "nudge_or_jump(child, sizes, rng)", "child", "children mutate"),
    ("genetic_algorithm", "population[scores.argmax()]", "scores.max()", "the best chromosome"),
    ("greedy", "matrix[:, unseen]", "matrix", "still unseen"),
    ("greedy", "&= ~", "= ~", "stays seen"),
    ("three_colours", "for _ in triangles:", "for _ in [0]:", "no colour yet"),
    ("three_colours", "({0, 1, 2} - used).pop()", "0", "other two"),
    ("price_bound", "(matrix @ prices)", "matrix.sum(axis=1)", "rather than counting"),
    ("price_bound", "(1 - prices)", "prices", "number of points"),
    ("price_bound", "cameras * ", "", "cameras times"),
    ("largest_gap", "ordered.append(ordered[0] + 360)", "pass", "round to the first"),
    ("largest_gap", " % 360", "", "0 to 360"),
    ("unseen_path", "0 <= c < columns", "c < columns", "wraps round"),
    ("unseen_path", "popleft", "pop", "oldest first"),
    ("unseen_path", "path[::-1]", "path", "from a start to the goal"),
]
USES = {
    "pareto_front": ["dominates"],
    "radio_links": ["linked"],
    "nudge_or_jump": ["nudge"],
    "genetic_algorithm": ["nudge", "nudge_or_jump", "tournament"],
}


def function_of(name, old="", new=""):
    """The solution's functions, without the lines after them that use the lesson's values."""
    assert old in SOLUTIONS[name]
    names = {"math": math, "np": np, "simulator": course.Simulator("no such folder")}
    for code in (*map(SOLUTIONS.get, USES.get(name, [])), SOLUTIONS[name].replace(old, new)):
        for part in code.split("\n\n\n"):
            if part.startswith(("def ", "from ")):
                exec(part, names)
    return names[name]


def assert_hints(name, answer, hint):
    verdict = course.check(name, answer)
    assert not verdict
    assert repr(verdict).startswith("Not yet.")
    assert hint in verdict.message


@pytest.mark.parametrize(("name", "old", "new", "hint"), MISTAKES)
def test_a_common_mistake_gets_its_own_hint(name, old, new, hint):
    assert course.check(name, function_of(name))
    assert_hints(name, function_of(name, old, new), hint)


def placed(scene, poses, sensor, radio=None):
    return vsn.evaluate(scene, [vsn.Camera(*pose, sensor) for pose in poses], radio)


def test_wrong_values_and_deployments():
    box = vsn.Scene([(0, 0), (20, 0), (20, 12), (0, 12)], targets=[(9, y) for y in range(3, 9)], pixel=0.5)
    shop = replace(box, name="shop", zones=[vsn.Zone([(0, 0), (2, 0), (2, 2)], "till")])
    gallery, museum, office = replace(box, name="gallery"), replace(box, name="museum"), vsn.scenes.office()
    sensor, far, radio = vsn.Sensor(70, 9), vsn.Sensor(60, 700), vsn.Radio(16)
    corners = [(60, 640, 0), (1340, 60, 0)]
    field, places = vsn.scenes.open_field(), np.random.default_rng(1).integers(0, 500, (40, 2))
    forty = [vsn.Sensor(60, 70)] * 40
    for name, answer, hint in [
        (
            "one_network",
            placed(shop, [(0, 0, 9), (0, 1, 9), (20, 12, 200)], sensor, radio),
            "2 connected components",
        ),
        ("one_network", placed(shop, [(1, 1, 0)], sensor, radio), "all three"),
        ("one_network", placed(shop, [(1, 1, 0)] * 3, sensor, vsn.Radio(99)), "Keep the radio"),
        ("both_zones", placed(shop, [(5, 5, 0)] * 3, sensor, radio), "of the till"),
        ("most_of_the_floor", placed(shop, [(5, 5, 225)] * 3, sensor, radio), "of the floor"),
        ("most_of_the_floor", placed(shop, [(5, 5, 225)] * 4, sensor, radio), "you have 3"),
        ("most_of_the_floor", placed(shop, [(9, 5, 0)] * 3, vsn.Sensor(360, 14), radio), "Keep the sensor"),
        ("doubling_fov", 1.895, "degrees"),
        ("doubling_fov", 120, "100 %"),
        ("misleading_mean", [4, 4, 4, 4, 4], "Every target is seen"),
        ("misleading_mean", [5, 5, 5, 1, 0], "above 3"),
        ("misleading_mean", [20, 0, 0, 0, 0], "six cameras"),
        ("two_viewpoints", placed(gallery, [(2, 5, 0), (2, 6, 0)], sensor), "apart"),
        ("two_viewpoints", placed(gallery, [(2, 5, 0)], sensor), "needs two"),
        ("two_viewpoints", placed(shop, [(2, 5, 0)], sensor), "about the gallery"),
        (
            "relay",
            placed(office, [*corners, (480, 450, 0), (910, 250, 0)], far, vsn.Radio(700)),
            "components",
        ),
        ("relay", placed(office, corners[:1], far, vsn.Radio(700)), "must stay"),
        ("greedy_trap", [{1, 2}, {2, 3}, {4}], "no pair sees more"),
        ("greedy_trap", [{2, 3}, {1, 2}, {3, 4}], "no pair sees more"),  # only if the tie goes badly
        ("easier_field", vsn.Problem(field, forty, mount=places), "The optimum there is"),
        ("easier_field", vsn.Problem(field, forty), "only be aimed"),
        ("easier_field", vsn.Problem(replace(field, targets=[(9, 9)] * 50), forty, mount=places), "apart"),
        ("guard_the_comb", placed(vsn.scenes.comb(4), [(2, 1, 0)], vsn.Sensor(360, 20)), "tip of a tooth"),
        ("hand_prices", [1] * 9, "the bound 12"),
        ("hand_prices", [2] * 9, "from 0 to 1"),
        ("full_view", vsn.Metric("f", lambda seen: seen.target_coverage), "gap of 360"),
        ("full_view", lambda seen: 0, "vsn.Metric"),
        ("barrier", vsn.Metric("b", lambda seen: 0), "wall to wall"),
        ("scan_scale", 1600 / 24, "reciprocal"),
        ("scan_scale", 24 / 1712, "edge"),
        ("widest_lens", 32.6, "twice that"),
        ("widest_lens", 104, "recognise"),
        ("sturdy_museum", placed(museum, [(2, 5, 0)], sensor, radio), "second view"),
        ("sturdy_museum", placed(museum, [(2, 5, 0)] * 2, sensor, radio), "of the floor"),
        ("sturdy_museum", placed(museum, [(0, 5, 0), (2, 5, 0), (17, 5, 180)], sensor, radio), "splits"),
    ]:
        assert_hints(name, answer, hint)


def test_other_right_answers_pass():
    def wrapped(genes, sizes, rng):
        i = rng.integers(len(genes))
        genes[i] = (genes[i] + rng.integers(-20, 21)) % sizes[i]
        return list(genes)

    def between_two_others(fitness, count, rng):
        return [
            max(rng.choice(len(fitness), 2, replace=False), key=fitness.__getitem__) for _ in range(count)
        ]

    assert course.check("nudge", wrapped)
    assert course.check("tournament", between_two_others)
    assert course.check("close", lambda mask, radius: ndimage.grey_closing(mask * 1, 2 * radius + 1))
    assert course.check("cut_cameras", lambda *network: set(function_of("cut_cameras")(*network)))
    assert course.check("doubling_fov", 109)
    assert course.check("triangle_area", lambda fov, reach: reach**2 * math.sin(fov * 3.14159 / 180) / 2)
    assert course.check("triangle_area", lambda *sensor: round(function_of("triangle_area")(*sensor), 2))
    assert course.check("relative_gain", lambda fov: fov * 3.14159 / 180 / math.sin(math.radians(fov)) - 1)
    assert_hints(
        "triangle_area", lambda *sensor: 1.01 * function_of("triangle_area")(*sensor), "Do not round"
    )
    assert course.check("widest_lens", np.float32(65))


@pytest.mark.parametrize("name", EXERCISES)
def test_no_answer_gives_a_traceback(name):
    def leaves(*_):
        raise SystemExit

    assert repr(course.check(name, ...)).startswith("Your turn.")
    values = [None, "text", 7, math.nan, True, [], [[1], [2, 3]], {"a": 1}, np.ones((2, 2)), object()]
    functions = [lambda: 0, lambda *_: 1 / 0, leaves, *(lambda *_, value=value: value for value in values)]
    for answer in [*values, *functions]:
        verdict = course.check(name, answer)
        assert not verdict
        assert 10 < len(verdict.message) < 450


def test_an_error_is_quoted_with_its_line_and_shown_as_text():
    def linked(distance, walls, radio):
        return distance < radio.reach

    verdict = course.check("linked", linked)
    assert "AttributeError" in verdict.message
    assert "distance &lt; radio.reach" in verdict._repr_html_()
    assert repr(course.check("linked", lambda *_: ...)).startswith("Your turn.")
    with pytest.raises(ValueError, match="linked"):
        course.check("linkd", linked)


@pytest.mark.usefixtures("ctrl_c_in_every_search")
def test_ctrl_c_does_not_pass_off_half_a_search_as_the_optimum():
    places = np.random.default_rng(0).uniform(0, 500, (40, 2))
    problem = vsn.Problem(vsn.scenes.open_field(50, 0), [vsn.Sensor(60, 70)] * 40, mount=places)
    with pytest.raises(KeyboardInterrupt):
        course.check("easier_field", problem)
