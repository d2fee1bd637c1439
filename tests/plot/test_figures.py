from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

import vsn_explore as vsn
from vsn_explore.plot import palette


def assert_colours(evaluation, expected):
    canvas = FigureCanvasAgg(Figure(figsize=(10, 6)))
    ax = evaluation.plot(canvas.figure.add_subplot())
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    for place, colour in expected:
        x, y = ax.transData.transform(place).astype(int)
        assert np.allclose(image[y, x], to_rgb(colour), atol=0.01), place


def test_the_picture_shows_the_blind_zone_and_the_bands_of_detail():
    hall = vsn.Scene([(0, 0), (80, 0), (80, 20), (0, 20)], pixel=0.5)
    camera = vsn.Camera(0, 10, 0, vsn.Sensor(60, 66, near=4, image_width=1920))
    # The bands of 1920 pixels at 60 degrees end at 6.7, 13.3, 26.6 and 66.5 m.
    tasks = {6: "identify", 7.5: "recognise", 12.5: "recognise", 14: "observe", 26: "observe", 27.5: "detect"}
    bands = [((x, 10), palette.DETAIL[task]) for x, task in tasks.items()]
    assert_colours(vsn.evaluate(hall, [camera]), [((3, 10), palette.FLOOR), *bands])


def test_cameras_that_are_too_many_to_number_are_all_drawn():
    places = [(x, y) for x in range(1, 16) for y in range(1, 8)]
    cameras = [vsn.Camera(x, y, 0, vsn.Sensor(60, 0.5)) for x, y in places]
    evaluation = vsn.evaluate(vsn.Scene([(0, 0), (16, 0), (16, 8), (0, 8)], pixel=0.5), cameras)
    assert_colours(evaluation, [(place, palette.CAMERA) for place in places])


def test_the_picture_shows_views_shadows_and_solids(room):
    floor, view, solid = (np.array(to_rgb(colour)) for colour in (palette.FLOOR, palette.VIEW, palette.SOLID))
    assert_colours(
        vsn.evaluate(room, [vsn.Camera(0, 5, 0, vsn.Sensor(90, 30))]),
        [((6, 5), floor + (view - floor) * palette.VIEW_OPACITY), ((10, 5), floor), ((15, 5), solid)],
    )


def test_the_picture_tells_glass_from_solids_and_moves_stacked_cameras_apart():
    boxes = [[(x, 2), (x + 3, 2), (x + 3, 8), (x, 8)] for x in (8, 14)]
    hall = vsn.Scene(
        [(0, 0), (20, 0), (20, 10), (0, 10)], obstacles=[vsn.Obstacle(boxes[0], False), boxes[1]]
    )
    evaluation = vsn.evaluate(hall, [vsn.Camera(3, 5, 180, vsn.Sensor(90, 2))] * 3)
    assert_colours(evaluation, [((9.5, 5), palette.PANE), ((15.5, 5), palette.SOLID)])
    ax = evaluation.plot(Figure().add_subplot())
    numbers = [text for text in ax.texts if text.get_text().isdigit()]
    spots = [text.get_transform().transform(text.get_position()) for text in numbers]
    assert len(spots) == 3
    assert pdist(spots).min() > 11 * ax.figure.dpi / 72


def test_values_show_as_a_picture_and_a_table_and_names_stay_text(room):
    name = r"<b>$\nonsense{$"
    scene = replace(room, name=name, zones=[vsn.Zone(room.zones[0].polygon, name)])
    result = vsn.optimize(vsn.Problem(scene, [vsn.Sensor(90, 9)] * 2, vsn.Radio(30)), evaluations=10)
    for value in (scene, vsn.evaluate(scene, []), result.best, result):
        html = value._repr_mimebundle_()["text/html"]
        assert "<img" in html
        assert "<table" in html
        assert name not in html
    assert scene.plot(Figure().add_subplot()).get_title("left") == name


def test_too_many_links_are_reduced_to_the_shortest_that_connect():
    hall = vsn.Scene([(0, 0), (300, 0), (300, 10), (0, 10)])
    xs = [*(i / 10 for i in range(101)), 0, 200, 201]  # two groups, and two cameras on one spot
    cameras = [vsn.Camera(x, 5, 0, vsn.Sensor(90, 1)) for x in xs]
    ax = vsn.evaluate(hall, cameras, vsn.Radio(20)).plot()
    (links,) = (lines for lines in ax.collections if lines.get_label().startswith("radio link"))
    assert links.get_label().endswith(f"of {102 * 101 // 2 + 1:,})")
    lengths = [abs(a[0] - b[0]) for a, b in links.get_segments()]
    assert (len(lengths), sum(lengths)) == (len(xs) - 2, pytest.approx(11))


def test_every_zone_is_named_as_in_the_report():
    zones = [vsn.Zone([(1, 1), (2, 1), (2, 2)], "till"), [(3, 1), (9, 1), (9, 9)]]
    ax = vsn.evaluate(vsn.Scene([(0, 0), (10, 0), (10, 10), (0, 10)], zones=zones), []).plot()
    assert {"till", "Zone 1"} <= {text.get_text() for text in ax.texts}
