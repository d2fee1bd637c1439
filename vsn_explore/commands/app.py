"""`vsn-explore app`."""

import argparse
from pathlib import Path

from .. import lessons, scenes, warm_up
from . import Commands


def add(commands: Commands) -> None:
    app = commands.add_parser(
        "app",
        help="open the Explorer in a browser, with no notebook",
        epilog="Other options, such as --no-browser or --port=8899, go to Voila.",
        allow_abbrev=False,
    )
    app.add_argument(
        "scene",
        nargs="?",
        help=f"a floor plan, a deployment, or one of {', '.join(scenes.__all__)}; default: flat",
    )
    app.set_defaults(run=run, jupyter=[])


def run(arguments: argparse.Namespace) -> int:
    warm_up.start()
    from ..widgets.app import subject_named

    subject_named(arguments.scene)  # a bad file is refused here, not on the page
    code = f"from vsn_explore.widgets.app import app\napp({arguments.scene!r}, {str(Path.cwd())!r})"
    return lessons.open_app(code, arguments.jupyter)
