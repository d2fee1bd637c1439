"""Tell the user that something is taking a while, or what was guessed."""

import os
import sys
from typing import Any, TextIO


def _are_wanted() -> bool:
    """False under VSN_EXPLORE_QUIET=1, which keeps a notebook's output the same on any machine."""
    return os.environ.get("VSN_EXPLORE_QUIET", "0") in ("", "0")


def _stream() -> TextIO:
    """A notebook shows standard error in red, as if something had gone wrong."""
    return sys.stdout if type(sys.stdout).__module__.startswith("ipykernel") else sys.stderr


def say(text: str) -> None:
    if _are_wanted():
        print(text, file=_stream(), flush=True)


def progress_bar(total: float, shape: str, is_wanted: bool = True) -> Any:
    """A tqdm bar that shows after two seconds, and is gone at the end."""
    from tqdm import tqdm

    is_quiet = not (is_wanted and _are_wanted())
    return tqdm(
        total=total,
        bar_format=shape,
        file=_stream(),
        disable=is_quiet,
        delay=2,
        leave=False,
        smoothing=0,
        miniters=0,
    )
