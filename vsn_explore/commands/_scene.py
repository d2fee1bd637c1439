"""The arguments that name a scene, shared by every command that takes one."""

import argparse
from pathlib import Path

from .. import scenes
from ..io import load_scene
from ..model import Scene


def add_scene_arguments(parser: argparse.ArgumentParser) -> None:
    built_in = ", ".join(scenes.__all__)
    parser.add_argument("scene", metavar="SCENE", help=f"a floor plan, a scene file, or one of: {built_in}")


def scene_from(arguments: argparse.Namespace) -> Scene:
    if arguments.scene in scenes.__all__ and not Path(arguments.scene).is_file():
        return getattr(scenes, arguments.scene)()
    return load_scene(arguments.scene)
