"""Use every kernel once, so that numba's cache holds them all."""

import vsn_explore as vsn
from vsn_explore.search.methods import METHODS

scene = vsn.scenes.office()
problem = vsn.Problem(scene, [vsn.Sensor(60, 700)] * 2, vsn.Radio(700), mount="walls")
for method in METHODS:
    best = vsn.optimize(problem, method, evaluations=500).best
print(best, best.graph, best.pixel_views.max(), vsn.view(scene, best.cameras[0]))
print(vsn.evaluate(vsn.scenes.open_field(), []))
