"""The shapes that the SVG reader finds, against the pixels that Chromium paints for the same file."""

import io

import numpy as np
import pytest
import shapely
from harness import new_page
from PIL import Image

from vsn_explore.io.dispatch import read_plan

pytestmark = pytest.mark.browser

FLAG = '<path d="M0 0H10V3H4V8H0z"/>'  # which shows any shift, turn or mirroring
SYMBOL = f'<symbol id="s" viewBox="0 0 10 8">{FLAG}</symbol>'
ALIGNMENTS = ["none", "xMinYMax", "xMaxYMid meet", "xMidYMin slice", "xMaxYMax slice"]
DRAWINGS = {
    "symbols": f'{SYMBOL}<use href="#s" x="10" y="10" width="40" height="60"/>'
    '<use xlink:href="#s" x="30%" y="10%" width="25%" height="30%" transform="rotate(10)"/>',
    "a symbol that fills the page": f'{SYMBOL}<use href="#s"/>',
    "a symbol with a size of its own": f'<symbol id="s" x="9" width="50" height="30" viewBox="2 1 6 6">{FLAG}'
    '</symbol><use href="#s"/><use href="#s" x="80" y="40" width="20"/>',
    "symbols without a viewBox": '<symbol id="s"><circle r="20"/></symbol><use href="#s" x="30" y="30"/>'
    '<symbol id="t" overflow="visible"><circle r="20"/></symbol><use href="#t" x="90" y="50"/>',
    "alignments": "".join(
        f'<svg x="{35 * i}" y="{50 * j}" width="30" height="{height}" viewBox="-1 0 10 8" '
        f'preserveAspectRatio="{alignment}">{FLAG}</svg>'
        for i, alignment in enumerate(ALIGNMENTS)
        for j, height in enumerate([45, 12])
    ),
    "nested viewports": '<svg x="10%" y="10" width="50%" height="80%"><rect width="20%" height="50%"/>'
    '<svg x="50%" width="50%" viewBox="0 0 10 20"><circle cx="50%" cy="50%" r="40%"/></svg></svg>'
    '<rect x="150" y="50%" width="10%" height="25%"/>',
    "a used viewport": f'<defs><svg id="v" x="5" width="20" height="20" viewBox="0 0 10 8">{FLAG}</svg>'
    '</defs><use href="#v" width="60" height="50"/><g id="g"><use href="#v" x="80"/></g>'
    '<use href="#g" y="40"/>',
    "units": '<rect x="2mm" y="3pt" width="0.5in" height="1cm"/><g font-size="10">'
    '<rect x="8em" y="1pc" width="2em" height="3em" font-size="150%"/></g>',
    "shapes": '<rect x="5" y="5" width="50" height="40" rx="30" ry="8"/>'
    '<ellipse cx="90" cy="30" rx="10%" ry="20%"/>'
    '<polygon points="130,10 170,20 140,60"/><rect x="5" y="55" width="40" height="30" rx="12"/>'
    '<path d="M70 60a20 10 30 1 0 30 10q10 9 20 0t20 0c0 9-9 12-20 12H70z m90-30h20v20z l-9 25h20z"/>',
    "transforms": f'<g transform="translate(20,10)scale(4 3) skewX(20)">{FLAG}</g>'
    f'<g transform="rotate(-30 100 50), matrix(-4 1 0 4 140 30) skewY(1e1)">{FLAG}</g>'
    f'<g style="transform: translate(10%, 60px) rotate(0.05turn) scale(3)">{FLAG}</g>',
    "transform origins": '<rect x="10" y="10" width="40" height="20" transform="rotate(160)" '
    'transform-origin="center"/><rect x="20" y="30" width="40" height="20" '
    'style="transform: rotate(40deg); transform-box: fill-box; transform-origin: bottom right"/>',
    "clip paths": '<clipPath id="c" transform="translate(5)"><circle cx="20" cy="20" r="18"/></clipPath>'
    '<clipPath id="b" clipPathUnits="objectBoundingBox"><path d="M0 0H1L0 1"/></clipPath>'
    '<clipPath id="d" clip-path="url(#c)"><rect width="25" height="99"/></clipPath>'
    '<defs><rect id="r" width="40" height="30"/></defs><use href="#r" x="10" y="10" clip-path="url(#c)"/>'
    '<g clip-path="url(#b)" transform="translate(80 9)"><use href="#r"/><use href="#r" x="30" y="40"/></g>'
    '<use href="#r" y="55" clip-path="url(#d)"/>',
    "style sheets": "<style>/* off */ g > .a, #b {display: none} rect.c {display: inline !important} "
    "@media print {rect {display: none}} [data-x] {transform: translateY(40px); width: 9px}</style>"
    '<g><rect class="a" width="20" height="20"/><rect class="a c" x="30" width="20" height="20"/></g>'
    '<rect class="a" x="60" width="20" height="20"/><rect id="b" x="90" width="20" height="20"/>'
    '<rect data-x="" x="120" width="20" height="20"/><g visibility="hidden"><circle cx="20" cy="70" r="9"/>'
    '<circle cx="60" cy="70" r="9" visibility="visible"/></g>',
    "a switch": '<switch><foreignObject requiredExtensions="x"/><rect width="30" height="30"/>'
    '<rect x="50" width="30" height="30"/></switch>',
}


@pytest.fixture(scope="module")
def page(browser):
    with new_page(browser) as page:
        yield page


@pytest.mark.parametrize("name", DRAWINGS)
def test_shapes_lie_where_chromium_paints_them(page, name):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    text = f'<svg {spaces} width="800" height="400" viewBox="-4 -2 200 100">{DRAWINGS[name]}</svg>'
    page.set_content(f'<body style="margin: 0">{text}</body>')
    is_ink = np.asarray(Image.open(io.BytesIO(page.locator("body > svg").screenshot())).convert("L")) < 128
    y, x = (np.indices(is_ink.shape) + 0.5) / 4

    drawing = read_plan(text.encode(), "plan.svg")
    ours = shapely.union_all([shape.geometry for shape in drawing.shapes if not shape.hidden])
    ours = shapely.transform(ours, lambda points: drawing.source.to_file(points) + np.array([4, 2]))
    assert is_ink.mean() > 0.02
    assert is_ink[shapely.contains_xy(ours.buffer(-0.4), x, y)].all()
    assert shapely.contains_xy(ours.buffer(0.4), x[is_ink], y[is_ink]).all()
