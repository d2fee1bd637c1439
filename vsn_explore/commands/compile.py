"""`vsn-explore compile`."""

import argparse

from .. import warm_up
from ..engine.jit import cache
from . import Commands


def add(commands: Commands) -> None:
    command = commands.add_parser(
        "compile", help="compile the whole engine now, so that no later use waits for it", allow_abbrev=False
    )
    command.set_defaults(run=run)


def run(_: argparse.Namespace) -> int:
    if (folder := cache.folder()) is None:
        raise ValueError("there is nowhere to keep the compiled engine; name a folder in NUMBA_CACHE_DIR")
    print(f"Compiling the engine into {folder}", flush=True)
    warm_up.finish()
    print("The engine is compiled.")
    return 0
