"""Replace a file in one step, so that no reader meets half of it and a failure leaves it as it was."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacement_for(target: Path) -> Iterator[Path]:
    """Give a temporary path to write to. It takes the target's place if the block ends without an error."""
    temporary = target.parent / f".vsn-{secrets.token_hex(8)}.tmp"
    try:
        yield temporary
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
