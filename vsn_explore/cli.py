"""The `vsn-explore` command."""

import argparse
import atexit
import gc
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from . import __version__, commands


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status, which is 2 for invalid input and 130 after Ctrl+C."""
    atexit.register(gc.freeze)  # or Python would end by searching all of numba's objects for garbage
    parser = _parser()
    arguments, unknown = parser.parse_known_args(argv)
    if unknown and "jupyter" not in arguments:
        parser.error(f"unrecognised arguments: {' '.join(unknown)}")
    arguments.jupyter = [option for option in unknown if option != "--"]
    try:
        return arguments.run(arguments)
    except (ValueError, OSError) as error:
        print(f"vsn-explore: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="vsn-explore",
        description="Learn and explore where to put the cameras of a visual sensor network.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in pkgutil.iter_modules(commands.__path__):
        if not module.name.startswith("_"):
            import_module(f"{commands.__name__}.{module.name}").add(subparsers)
    return parser
