"""Run notebooks and store their output, so that they show their pictures to a reader with no kernel.

Usage: python tests/refresh_notebooks.py [NOTEBOOK ...]

It prints the time and the memory that each one took. Put `taskset -c 0` before it to measure on one core.
"""

import os
import re
import sys
import time
from base64 import b64decode, b64encode
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from io import BytesIO
from pathlib import Path

import nbformat
import psutil  # it comes with ipykernel
from nbclient import NotebookClient
from PIL import Image

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# A widget's picture is taken when it is shown. Take it again when its cell ends, after any optimisation.
RETAKE_PICTURES = """
def _retake_pictures():
    import builtins
    from IPython.display import display

    shown = []

    def remember(thing):
        shown.append((display(thing, display_id=True), thing))

    def retake(_):
        while shown:
            handle, thing = shown.pop()
            handle.update(thing)

    builtins.display = remember
    get_ipython().events.register("post_run_cell", retake)
_retake_pictures()
"""


def smaller(png):
    """With a palette, a plot takes a third of the bytes and looks the same."""
    image, file = Image.open(BytesIO(b64decode(png))).convert("RGB"), BytesIO()
    image.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "png", optimize=True)
    return b64encode(file.getvalue()).decode()


def tidy(data):
    # A widget whose kernel is gone would reopen as "model not found", in place of its picture.
    data.pop(WIDGET_VIEW, None)
    if "image/png" in data:
        data["image/png"] = smaller(data["image/png"])
    if "text/html" in data:
        data["text/html"] = re.sub(r'(?<=png;base64,)[^"]+', lambda png: smaller(png[0]), data["text/html"])


def refresh(path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(RETAKE_PICTURES))
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    NotebookClient(notebook, kernel_name="python3", **options).execute()
    del notebook.cells[0]
    for count, cell in enumerate((cell for cell in notebook.cells if cell.cell_type == "code"), start=1):
        cell.execution_count = count
        for output in cell.outputs:
            tidy(output.get("data", {}))
            if "execution_count" in output:
                output.execution_count = count
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": {"name": "python"},
    }
    nbformat.write(notebook, path)


def memory_in_use():
    """Of the kernel and of the processes that it started, in bytes."""
    with suppress(psutil.Error):  # one has just ended
        return sum(child.memory_info().rss for child in psutil.Process().children(recursive=True))
    return 0


def refresh_and_measure(path):
    start, peak = time.perf_counter(), 0
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(refresh, path)
        while wait([running], timeout=0.1).not_done:
            peak = max(peak, memory_in_use())
        running.result()
    took = f"{time.perf_counter() - start:.0f} s and {peak / 1e6:.0f} MB"
    print(f"{path.name}: {took}; the file has {path.stat().st_size // 1000} kB", flush=True)


if __name__ == "__main__":
    os.environ["VSN_EXPLORE_QUIET"] = "1"
    for path in map(Path, sys.argv[1:] or sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))):
        refresh_and_measure(path)
