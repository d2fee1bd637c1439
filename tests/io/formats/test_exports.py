import csv
import json
import math
import re
import warnings
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import ezdxf
import pyproj
import pytest
import shapely
from plans import RECTANGLE, new_dxf

import vsn_explore as vsn
from vsn_explore.io.dispatch import SUFFIXES
from vsn_explore.model.source import Source
from vsn_explore.plot.blind_spots import blind_spots

NAME = "=1+1 <script>alert(1)</script> $\\x$"
CAMERAS = [
    vsn.Camera(5, 1 / 3, 90, vsn.Sensor(90, 4)),
    vsn.Camera(12, 5, 0, vsn.Sensor(60, 3, "triangle", near=1, image_width=1920)),
]


@pytest.fixture
def seen(tmp_path):
    new_dxf(4, [(1000 * x, 1000 * y) for x, y in RECTANGLE])[0].saveas(tmp_path / "plan.dxf")
    scene = vsn.load_scene(tmp_path / "plan.dxf", pixel=0.1)
    zones = [vsn.Zone(shapely.box(1, 1, 3, 3), NAME)]
    scene = replace(scene, name=NAME, zones=zones, targets=[(19, 9)], source=replace(scene.source, name=NAME))
    return vsn.evaluate(scene, CAMERAS, vsn.Radio(20))


def test_csv(seen, tmp_path):
    seen.save(tmp_path / "cameras.CSV")
    assert vsn.load_cameras(tmp_path / "cameras.CSV") == CAMERAS
    rows = list(csv.DictReader((tmp_path / "cameras.CSV").read_text().splitlines()))
    assert (rows[1]["file_x"], rows[1]["file_y"]) == ("12000.0", "5000.0")


def test_dxf_lies_on_the_original(seen, tmp_path):
    seen.save(tmp_path / "cameras.dxf")
    document = ezdxf.readfile(tmp_path / "cameras.dxf")
    assert document.units == 4
    assert not document.audit().has_errors
    assert document.modelspace().query("CIRCLE")[1].dxf.center == (12_000, 5_000, 0)
    view = document.modelspace().query("LWPOLYLINE[layer=='VSN-VIEWS']")[0]
    assert shapely.Polygon(view.get_points("xy")).area == pytest.approx(math.pi * 4000**2 / 4, rel=0.005)


def test_dxf_and_geojson_hold_every_link_of_the_graph(tmp_path):
    scene = vsn.Scene(RECTANGLE, [((10, 0), (10, 10))], pixel=0.5)
    cameras = [vsn.Camera(x + 0.1, x / 3, 0, vsn.Sensor(90, 4)) for x in range(1, 20, 2)]
    seen = vsn.evaluate(scene, cameras, vsn.Radio(9))
    ends = [[[cameras[i].x, cameras[i].y] for i in edge] for edge in seen.graph.edges]
    seen.save(tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    links = [feature for feature in features if feature["properties"].pop("layer") == "links"]
    assert [link["geometry"]["coordinates"] for link in links] == ends
    expected = [{"a": a, "b": b, **link} for a, b, link in seen.graph.edges(data=True)]
    assert [link["properties"] for link in links] == expected
    assert {link["walls"] for link in expected} == {0, 1}

    seen.save(tmp_path / "a.dxf")
    lines = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("LINE[layer=='VSN-LINKS']")
    assert [[list(line.dxf.start.vec2), list(line.dxf.end.vec2)] for line in lines] == ends
    tags = (tmp_path / "a.dxf").read_text().splitlines()
    next_free, *handles = (int(tags[i + 1], 16) for i in range(0, len(tags), 2) if tags[i].strip() == "5")
    assert (len(set(handles)), max(handles) < next_free) == (len(handles), True)


def test_geojson_lies_on_the_earth(seen, tmp_path):
    replace(seen, scene=replace(seen.scene, source=Source(centre=(10, 60)))).save(tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert [f["properties"]["layer"] for f in features] == ["views", "views", "links", "cameras", "cameras"]
    earth = pyproj.Geod(ellps="WGS84")
    bearing, _, distance = earth.inv(10, 60, *features[-1]["geometry"]["coordinates"])
    assert (bearing, distance) == pytest.approx((math.degrees(math.atan2(12, 5)), 13))
    area, _ = earth.geometry_area_perimeter(shapely.geometry.shape(features[0]["geometry"]))
    assert area == pytest.approx(4 * math.pi, rel=0.005)  # and positive, so counter-clockwise


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_pictures(seen, tmp_path, suffix, start):
    seen.save(tmp_path / f"a.{suffix}")
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_the_report_stands_alone_and_names_stay_text(seen, tmp_path):
    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)
            links.extend(value for name, value in attributes if name in ("src", "href"))

        def handle_data(self, data):
            texts.append(data)

    tags, links, texts = [], [], []
    seen.save(tmp_path / "report.html")
    Page().feed((tmp_path / "report.html").read_text("utf-8"))
    assert "script" not in tags
    assert [link[:14] for link in links] == ["data:image/png"] * 2
    assert {NAME, "Metrics", "Cameras", "Blind spots", "12.00", "12000", "19.00"} <= set(texts)


@pytest.mark.parametrize(("most_pixels", "pixel"), [(10**6, 0.02), (10**5, 0.06)])
def test_blind_spots_end_at_walls(monkeypatch, most_pixels, pixel):
    monkeypatch.setattr("vsn_explore.plot.blind_spots._MAX_PIXELS", most_pixels)
    scene = vsn.Scene(RECTANGLE, [((4, 0), (4, 10)), ((10, 0), (10, 10))], pixel=0.02)
    spots = blind_spots(vsn.evaluate(scene, [vsn.Camera(15, 5, 0, vsn.Sensor(360, 20))]))
    assert spots.pixel == pytest.approx(pixel)
    assert spots.areas == pytest.approx([60, 40], rel=pixel / 2)
    assert spots.middles == [pytest.approx(middle, abs=2.5 * pixel) for middle in [(7, 5), (2, 5)]]


def test_no_cameras_and_an_unknown_suffix(room, tmp_path):
    seen = vsn.evaluate(room, [])
    for suffix in set(SUFFIXES) - {"png", "svg", "pdf"}:
        seen.save(tmp_path / f"a.{suffix}")
    assert vsn.load_cameras(tmp_path / "a.csv") == []
    with pytest.raises(ValueError, match="unknown suffix 'xlsx'"):
        seen.save(tmp_path / "a.xlsx")
    with pytest.raises(ValueError, match="unknown suffix 'dxf'"):
        room.save(tmp_path / "a.dxf")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_control_characters_in_names_break_no_export(seen, tmp_path, suffix):
    name = "Hall\x00\x0b\x1b\ud800\uffffB"
    zones = [replace(zone, name=name) for zone in seen.scene.zones]
    scene = replace(seen.scene, name=name, zones=zones, source=replace(seen.scene.source, name=name))
    path = tmp_path / f"named.{suffix}"
    with warnings.catch_warnings(action="error", category=UserWarning):  # as for a glyph that no font has
        vsn.evaluate(scene, [vsn.Camera(5, 5, 0, vsn.Sensor(90, 4, name=name))]).save(path)
    if suffix not in ("png", "pdf"):
        assert not re.search("[\x00\x0b\x1b]", path.read_text("utf-8"))
    if suffix == "svg":
        assert ElementTree.parse(path).getroot().tag.endswith("svg")
