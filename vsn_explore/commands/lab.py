"""`vsn-explore lab`."""

import argparse
from pathlib import Path

from .. import lessons, warm_up
from . import Commands


def add(commands: Commands) -> None:
    lab = commands.add_parser(
        "lab",
        help="copy the lessons to a folder and open JupyterLab",
        epilog="Other options, such as --no-browser or --port=8899, go to JupyterLab.",
        allow_abbrev=False,
    )
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default="vsn-lessons",
        help="where the lessons go (default: %(default)s)",
    )
    lab.set_defaults(run=run, jupyter=[])


def run(arguments: argparse.Namespace) -> int:
    warm_up.start()
    copied = lessons.copy_lessons(arguments.folder)
    kept = len(lessons.lessons()) - len(copied)
    print(f"Lessons in {arguments.folder}: {len(copied)} copied, {kept} left as you had them.", flush=True)
    return lessons.open_lab(arguments.folder, arguments.jupyter)
