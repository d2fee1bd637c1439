import pytest
from harness import CHROMIUM_FLAGS, CLOSE_NOTEBOOKS, chromium_path, new_page, serving_lab
from playwright.sync_api import sync_playwright

pytest.register_assert_rewrite("lessons_on_screen")


@pytest.fixture(scope="module")  # Playwright holds this thread's event loop, which other tests need
def browser():
    if (path := chromium_path()) is None:
        pytest.skip("no browser: install Chromium (apt-get install chromium), or name one in VSN_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture
def page(browser):
    with new_page(browser, has_touch=True) as page:
        yield page


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with serving_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture(scope="module")
def _loaded_lab(browser, lab):
    with new_page(browser, has_touch=True) as page:
        page.goto(f"{lab.url}/lab/workspaces/shared?token={lab.token}")
        page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
        yield page


@pytest.fixture
def lab_page(_loaded_lab, lab):
    """JupyterLab with no notebook open and no work kept. The tests share the page, as it is slow to load."""
    yield _loaded_lab
    _loaded_lab.evaluate(CLOSE_NOTEBOOKS)
    devtools = _loaded_lab.context.new_cdp_session(_loaded_lab)
    devtools.send("Storage.clearDataForOrigin", {"origin": lab.url, "storageTypes": "indexeddb"})
