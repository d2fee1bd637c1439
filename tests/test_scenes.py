"""The built-in scenes."""

from itertools import combinations

import pytest

import vsn_explore as vsn

ALL_ROUND = vsn.Sensor(360, 1000)


@pytest.mark.parametrize("teeth", [1, 2, 7])
def test_a_comb_needs_one_camera_for_each_tooth(teeth):
    comb = vsn.scenes.comb(teeth)
    at_the_mouths = [vsn.Camera(x, 1.5, 0, ALL_ROUND) for x, _ in comb.targets]
    assert len(at_the_mouths) == teeth
    assert vsn.evaluate(comb, at_the_mouths).area_coverage == 1
    # Sight is mutual: if no two tips see a common place, no camera sees two tips.
    from_the_tips = [vsn.view(comb, vsn.Camera(x, y, 0, ALL_ROUND)).polygon for x, y in comb.targets]
    assert not any(a.intersects(b) for a, b in combinations(from_the_tips, 2))


@pytest.mark.parametrize(
    ("name", "area"),
    [
        ("room", 12 * 8 - 1),
        ("flat", 14 * 5 + 7 * 5 - 0.9 * 2.2 - 1.8 * 0.6),
        ("warehouse", 40 * 24 - 10 * 1.5 * 6.5 - 1),
    ],
)
def test_floor_areas(name, area):
    assert getattr(vsn.scenes, name)().floor_area == pytest.approx(area)


def test_a_comb_needs_a_tooth():
    with pytest.raises(ValueError, match="teeth is 0"):
        vsn.scenes.comb(0)
