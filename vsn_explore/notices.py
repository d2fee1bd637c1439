"""Whether to tell the user that something is taking a while."""

import os


def are_wanted() -> bool:
    """False under VSN_EXPLORE_QUIET=1, which keeps a notebook's output the same on any machine."""
    return os.environ.get("VSN_EXPLORE_QUIET", "0") in ("", "0")
