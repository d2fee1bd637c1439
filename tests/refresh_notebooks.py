"""Run notebooks and store their output, so that they show their pictures to a reader with no kernel.

Usage: python tests/refresh_notebooks.py [NOTEBOOK ...]

It prints the time and the memory that each one took. Put `taskset -c 0` before it to measure on one core.
"""

import os
import re
import sys
import time
from base64 import b64decode, b64encode
from io import BytesIO
from pathlib import Path

import nbformat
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
# In MB, of the kernel and of its largest helper process. Linux counts in kB.
PEAK_MEMORY = """
from resource import RUSAGE_CHILDREN, RUSAGE_SELF, getrusage
print(*(getrusage(who).ru_maxrss // 1000 for who in (RUSAGE_SELF, RUSAGE_CHILDREN)))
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
    """Returns the megabytes that the kernel and its largest helper process took."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [
        nbformat.v4.new_code_cell(RETAKE_PICTURES),
        *notebook.cells,
        nbformat.v4.new_code_cell(PEAK_MEMORY),
    ]
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    NotebookClient(notebook, kernel_name="python3", **options).execute()
    _, *notebook.cells, memory = notebook.cells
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
    return memory.outputs[0].text.split()


if __name__ == "__main__":
    os.environ["VSN_EXPLORE_QUIET"] = "1"
    for path in map(Path, sys.argv[1:] or sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))):
        start = time.perf_counter()
        kernel, helper = refresh(path)
        took = f"{time.perf_counter() - start:.0f} s, {kernel} MB and a helper of {helper} MB"
        print(f"{path.name}: {took}; the file has {path.stat().st_size // 1000} kB", flush=True)
