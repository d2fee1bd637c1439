"""Copy the lessons to a learner's folder and open them, or open the app."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from .io.files import write_bytes

_PACKAGE = Path(__file__).parent
_LOADING_PAGE = _PACKAGE / "widgets" / "frontend" / "jupyter"  # a folder of Jupyter's data
# Each load of the app's page starts a kernel, which Voila fails to stop when the page closes (voila#1458).
# Only a kernel that no page is connected to is culled.
_CULLING = ["--MappingKernelManager.cull_idle_timeout=30", "--MappingKernelManager.cull_interval=5"]


def lessons() -> list[Path]:
    """The paths of the lessons, which are inside the package in a wheel and beside it in a checkout."""
    folder = _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
    return sorted(folder.glob("*.ipynb"))


def copy_lessons(folder: Path) -> list[Path]:
    """Copy the lessons that the folder does not have yet, and return those that were copied."""
    missing = [lesson for lesson in lessons() if not (folder / lesson.name).exists()]
    for lesson in missing:
        write_bytes(folder / lesson.name, lesson.read_bytes())
    return missing


def run_jupyter(module: str, arguments: list[str], folder: Path, **settings: str) -> int:
    """Run a Jupyter server from this environment until it ends. The settings are environment variables."""
    command = [sys.executable, "-m", module, *arguments]
    server = subprocess.Popen(command, cwd=folder, env=os.environ | settings)
    signal.signal(signal.SIGTERM, lambda *_: server.terminate())
    while True:
        with suppress(KeyboardInterrupt):  # the server gets Ctrl+C too, and asks before it stops
            return server.wait()


def open_lab(folder: Path, arguments: list[str]) -> int:
    start_page = f"--LabApp.default_url=/lab/tree/{lessons()[0].name}"
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []  # for containers
    return run_jupyter("jupyterlab", [start_page, *as_root, *arguments], folder)


def open_app(code: str, arguments: list[str]) -> int:
    """Serve the output of the code with Voila, on the loopback address and from an empty folder."""
    cell: object = {
        "cell_type": "code",
        "source": code,
        "metadata": {},
        "outputs": [],
        "execution_count": None,
    }
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "title": "VSN Explorer"}
    notebook = {"cells": [cell], "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}
    with TemporaryDirectory() as folder:
        Path(folder, "explorer.ipynb").write_text(json.dumps(notebook), "utf-8")
        options = ["explorer.ipynb", "--Voila.ip=127.0.0.1", *_CULLING, *arguments]
        data_path = os.pathsep.join(filter(None, [str(_LOADING_PAGE), os.environ.get("JUPYTER_PATH")]))
        return run_jupyter("voila", options, Path(folder), JUPYTER_PATH=data_path)
