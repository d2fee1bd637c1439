from dataclasses import replace

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import vsn_explore as vsn
from vsn_explore.plot import palette


def test_the_picture_shows_views_shadows_and_solids(room):
    canvas = FigureCanvasAgg(Figure(figsize=(10, 6)))
    ax = vsn.evaluate(room, [vsn.Camera(0, 5, 0, vsn.Sensor(90, 30))]).plot(canvas.figure.add_subplot())
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    floor, view, solid = (np.array(to_rgb(colour)) for colour in (palette.FLOOR, palette.VIEW, palette.SOLID))
    for place, colour in [
        ((6, 5), floor + (view - floor) * palette.VIEW_OPACITY),
        ((10, 5), floor),
        ((15, 5), solid),
    ]:
        x, y = ax.transData.transform(place).astype(int)
        assert np.allclose(image[y, x], colour, atol=0.01), place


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
