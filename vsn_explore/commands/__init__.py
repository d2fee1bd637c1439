"""One module for each command of `vsn-explore`. Its `add` declares the arguments and sets `run`.

A command that sets a default for `jupyter` gets there the arguments that it does not know.
"""

import argparse
from typing import Any, TypeAlias

Commands: TypeAlias = "argparse._SubParsersAction[Any]"
