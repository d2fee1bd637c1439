import gzip
import math

import pytest
from plans import lines_of, solid_of

from vsn_explore.io.drawing import ScaleMissingError
from vsn_explore.io.formats import import_plan, read_plan

ROOM = '<rect class="wall" width="200" height="100" fill="none" stroke="black"/>'


def svg(body, page='viewBox="0 0 200 100"', before=""):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
    return f"{before}<svg {spaces} {page}>{body}</svg>"


def load(text, metres_per_unit=0.1, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return import_plan(read_plan(data, "plan.svg"), metres_per_unit=metres_per_unit, **options).scene


@pytest.mark.parametrize("page", ['viewBox="0 0 200 100" width="90%"', 'width="200" height="100"'])
def test_transforms_and_the_y_flip(page):
    wall = (
        '<g transform="translate(50 0)"><path class="wall" transform="rotate(90) scale(2)" d="M0 0h15"/></g>'
    )
    scene = load(svg(ROOM + wall, page))
    assert lines_of(scene).bounds == pytest.approx((5, 7, 5, 10))
    assert scene.source.to_file((5, 7)) == pytest.approx((50, 30))


def test_a_page_gives_the_scale_only_at_full_size():
    page = 'viewBox="-10 -10 400 200" width="{}" height="{}"'
    assert load(svg(ROOM, page.format("4000cm", "20000mm")), None).floor_area == pytest.approx(200)
    with pytest.raises(ScaleMissingError):
        load(svg(ROOM, page.format("297mm", "210mm")), None)


def test_parts_by_layer_id_and_class():
    text = svg(
        '<g inkscape:label="Shell" id="layer1" fill="none" stroke="red"><path d="M0 0H200V100H0z"/></g>'
        '<circle id="c7" cx="50" cy="50" r="10" transform="skewX(30)"/>'
        '<rect class="hot spot" id="Till" x="150" y="10" width="20" height="20"/>'
    )
    scene = load(text, walls="shell", obstacles="#c7", zones=".spot")
    assert scene.floor_area == pytest.approx(200 - math.pi, abs=0.03)
    assert [(zone.name, zone.polygon.bounds) for zone in scene.zones] == [("Till", (15, 7, 17, 9))]


def test_unnamed_lines_are_told_by_colour():
    scene = load(
        svg(
            '<rect x="-20" y="-20" width="300" height="200" fill="white"/>'
            '<g fill="none" stroke="#111"><path d="M0 0H200V100H0z"/><path d="M80 0V60"/>'
            '<path d="M0 80H200" stroke="#ff0"/><path d="M120 0V100" stroke-dasharray="2 2"/></g>'
        )
    )
    assert (scene.floor_area, lines_of(scene).length) == (200, 6)


def test_what_is_not_drawn():
    line = '<path class="wall" stroke="black" d="M{} 0v50" {}/>'
    body = (
        f'<symbol id="s"><rect class="column" width="10" height="10"/></symbol><use href="#s" x="20" y="20"/>'
        f'<g class="off">{line.format(60, "")}</g><marker>{line.format(70, "")}</marker>'
        f"<defs>{line.format(80, '')}</defs>{line.format(90, 'visibility=' + repr('hidden'))}"
        "<style>@import url(more.css); .off {display: none}</style>"
    )
    scene = load(svg(ROOM + body))
    assert not scene.walls
    assert solid_of(scene).bounds == pytest.approx((2, 7, 3, 8))


def test_as_programs_save_it():
    text = svg(ROOM.replace("wall", "Wände"))
    doctype = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ink "black">]>'
    for data in [
        text.encode("utf-16"),
        ('<?xml version="1.0" encoding="ISO-8859-1"?>' + text).encode("latin-1"),
        gzip.compress(text.encode()),
        (doctype + text.replace("black", "&ink;")).encode(),
    ]:
        assert load(data, walls="Wände").floor_area == 200


USES = "".join(f'<g id="u{i + 1}"><use href="#u{i}"/><use href="#u{i}"/></g>' for i in range(25))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (svg("&e;", before='<!DOCTYPE svg [<!ENTITY e SYSTEM "other.txt">]>'), "entities"),
        (svg("&b;", before='<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>'), "entities"),
        (svg('<path id="u0" d="M0 0h1"/>' + USES), "more than the limit"),
        (svg('<g id="a"><use href="#a"/></g>'), "contains itself"),
        (svg(ROOM)[:-20], "cut off"),
        (svg('<path d="M0 0 L5"/>'), "malformed"),
        (svg("<text>Plan</text>"), "holds no lines"),
        ("<html></html>", "not SVG"),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        load(text)
