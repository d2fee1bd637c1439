import os
import signal

import pytest
from hypothesis import HealthCheck, Phase, settings

import vsn_explore as vsn
from vsn_explore import warm_up

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), derandomize=False, max_examples=1000, phases=[Phase.generate]
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def _compiled_for_widgets(request):
    """Otherwise an Explorer would begin to compile, and its status line would say so."""
    if "widgets" in request.path.parts and not warm_up.is_done():
        warm_up.finish()


@pytest.fixture
def ctrl_c_in_every_search(monkeypatch):
    step = vsn.Search.step

    def interrupt_after_the_first_step(search, seconds=0.05):
        if seconds:
            signal.raise_signal(signal.SIGINT)
        return step(search, 0)

    monkeypatch.setattr(vsn.Search, "step", interrupt_after_the_first_step)


@pytest.fixture
def room():
    """20 x 10, with a wall, a pillar, a zone and three targets."""
    return vsn.Scene(
        floor=[(0, 0), (20, 0), (20, 10), (0, 10)],
        walls=[((8, 0), (8, 7))],
        obstacles=[[(14, 4), (16, 4), (16, 6), (14, 6)]],
        zones=[vsn.Zone([(1, 1), (3, 1), (3, 3), (1, 3)], "safe")],
        targets=[(3, 4), (12, 2), (18, 9)],
        pixel=0.1,
        name="room",
    )


@pytest.fixture
def watched(room):
    """The room with nine targets."""
    targets = [(1, 1), (3, 8), (6, 2), (9, 9), (10, 1), (12, 5), (17, 8), (19, 1), (18, 5)]
    return vsn.Scene(room.floor, room.walls, room.obstacles, room.zones, targets, pixel=0.1)
