"""`vsn-explore optimize`."""

import argparse
import os
from pathlib import Path

from ..io.formats import SUFFIXES
from ..metrics.catalogue import METRICS
from ..model import Radio, Sensor, checks, limits
from ..model.devices import SHAPES
from ..search import Problem, methods, optimize
from ..search.problem import MOUNTS
from . import Commands
from ._scene import add_scene_arguments, scene_from


def add(commands: Commands) -> None:
    search = commands.add_parser("optimize", help="place cameras in a scene", allow_abbrev=False)
    add = search.add_argument
    add_scene_arguments(search)
    add("--cameras", type=int, required=True, metavar="N")
    add("--fov", type=float, required=True, metavar="A", help="opening angle in degrees")
    add("--range", type=float, required=True, metavar="R", help="in the scene's unit; metres for a plan")
    add("--shape", choices=SHAPES, default="sector")
    add("--mount", choices=MOUNTS, default="anywhere", help="default: %(default)s")
    add("--spacing", type=float, default=0.0, metavar="D", help="the least distance between two cameras")
    add("--radio-range", type=float, metavar="R", help="give the cameras radios")
    add("--attenuation", type=float, metavar="SHARE", help="of the radio's range left after a wall (0.5)")
    add("--objectives", metavar="a,b", help=f"in order of priority, from: {', '.join(METRICS)}")
    add("--k", type=int, default=2, help="views that make a place redundantly seen (%(default)s)")
    add("--rho", type=float, default=0.8, help="share of a zone that must be seen (%(default)s)")
    add("--method", default="auto", metavar="M", help=f"one of: {', '.join(methods.NAMES)}")
    add("--seed", type=int, default=0, metavar="S")
    budget = search.add_mutually_exclusive_group()
    budget.add_argument("--seconds", type=float, metavar="T")
    budget.add_argument("--evaluations", type=int, metavar="E")
    add("--out", type=Path, required=True, metavar="FOLDER", help="for deployment.json and deployment.png")
    add("--also", default="", metavar="a,b", help=f"more files to write, from: {', '.join(SUFFIXES)}")
    search.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    more = [
        checks.choice("format", word, SUFFIXES) for word in arguments.also.lower().replace(",", " ").split()
    ]
    sensor = Sensor(arguments.fov, arguments.range, arguments.shape)
    objectives = arguments.objectives
    problem = Problem(
        scene_from(arguments),
        [sensor] * checks.whole("--cameras", arguments.cameras, 1, limits.CAMERAS),
        _radio(arguments),
        arguments.mount,
        None if objectives is None else objectives.replace(",", " ").split(),
        k=arguments.k,
        rho=arguments.rho,
        spacing=arguments.spacing,
    )
    _check_writable(arguments.out)
    result = optimize(
        problem,
        arguments.method,
        seed=arguments.seed,
        evaluations=arguments.evaluations,
        seconds=arguments.seconds,
    )
    files = [arguments.out / f"deployment.{suffix}" for suffix in dict.fromkeys(["json", "png", *more])]
    for file in files:
        result.best.save(file)
    if result.interrupted:
        print("Stopped early. This is the best so far.")
    for label, value in [*result.best._table(), *result._table()]:
        print(f"{label:<32}{value}")
    print(f"Wrote {', '.join(map(str, files[:-1]))} and {files[-1]}")
    return 0


def _radio(arguments: argparse.Namespace) -> Radio | None:
    if arguments.radio_range is None:
        if arguments.attenuation is not None:
            raise ValueError("--attenuation needs radios; add --radio-range")
        return None
    if arguments.attenuation is None:
        return Radio(arguments.radio_range)
    return Radio(arguments.radio_range, arguments.attenuation)


def _check_writable(folder: Path) -> None:
    """Find out before a long run, not after it."""
    existing = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        raise ValueError(
            f"--out is {folder}, but {existing} is no folder that you can write to; choose another"
        )
