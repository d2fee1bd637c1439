"""Files that come from the browser, and files that go to it."""

import os
import warnings
from collections.abc import Mapping
from contextlib import redirect_stderr
from io import StringIO
from itertools import count
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

from ... import io
from ...io.documents import DEPLOYMENT
from ...io.files import decode, read_bytes, write_bytes
from ...io.formats import encode_deployment
from ...metrics import Evaluation
from ...model import Scene


def load(path: Path) -> Evaluation | Scene:
    """A deployment if the file holds one, and otherwise a scene."""
    is_deployment = path.suffix.lower() == ".json" and f'"{DEPLOYMENT}"' in decode(read_bytes(path))
    return io.load_deployment(path) if is_deployment else io.load_scene(path)


def load_uploaded(files: Mapping[str, bytes]) -> tuple[Evaluation | Scene, list[str]]:
    """What they hold, and the import's warnings. Several files are a map and the image that it names."""
    with (
        TemporaryDirectory() as folder,
        warnings.catch_warnings(record=True) as caught,
        redirect_stderr(StringIO()),  # it would land in whichever cell ran last
    ):
        warnings.simplefilter("always", UserWarning)

        def told(message: object) -> str:  # the user has never heard of this folder
            return str(message).replace(f"{folder}{os.sep}", "")

        paths = [Path(folder, PureWindowsPath(name).name) for name in files]
        for path, data in zip(paths, files.values(), strict=True):
            path.write_bytes(data)
        maps = [path for path in paths if path.suffix.lower() in (".yaml", ".yml")]
        if len(paths) > 1 and len(maps) != 1:
            raise ValueError(f"{len(paths)} files were chosen; choose one, or a YAML map and its image")
        try:
            loaded = load((maps or paths)[0])
        except ValueError as error:
            raise ValueError(told(error)) from None
        return loaded, [told(warning.message) for warning in caught if warning.category is UserWarning]


def file_name(typed: str) -> str:
    name = typed.strip()
    if not name.strip(".") or PureWindowsPath(name).name != name:
        raise ValueError(f"the file name is {typed!r}; give a name with no folder, such as mine.json")
    return name if Path(name).suffix else f"{name}.json"


def encoded(deployment: Evaluation, name: str) -> bytes:
    return encode_deployment(deployment, Path(name).suffix[1:].lower())


class Shelf:
    """Keeps copies in the kernel's folder, and writes over no file but its own."""

    def __init__(self) -> None:
        self._written: dict[Path, bytes] = {}

    def keep(self, name: str, data: bytes) -> Path:
        wanted = Path.cwd() / name
        paths = (wanted.with_stem(f"{wanted.stem}-{i}") if i > 1 else wanted for i in count(1))
        path = next(path for path in paths if not path.exists() or self._is_own(path))
        write_bytes(path, data)
        self._written[path] = data
        return path

    def _is_own(self, path: Path) -> bool:
        return path in self._written and read_bytes(path) == self._written[path]
