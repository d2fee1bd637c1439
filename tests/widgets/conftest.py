import pytest

from vsn_explore import warm_up


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    """Otherwise an Explorer would begin to compile, and its status line would say so."""
    warm_up.finish()
