"""`vsn-explore fewest`."""

import argparse
import io

from ..io.files import write_bytes
from ..io.formats.sensor_table import load_sensors
from ..model import Scene, Sensor
from . import Commands
from ._placing import (
    add_placing_arguments,
    files_from,
    number_or_text,
    print_redundancy_warning,
    rules_from,
    save_all,
    sensor_from,
    split_list,
    with_requirements,
)
from ._scene import add_scene_arguments, scene_from


def add(commands: Commands) -> None:
    parser = commands.add_parser(
        "fewest",
        help="find how many cameras some goals need, or the cheapest mix of models",
        epilog="It also writes curve.png. The exit status is 1 if the goals were not met.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add_scene_arguments(parser)
    add(
        "--goals",
        required=True,
        metavar="a=1,b=2",
        help="the values to reach, such as area_coverage=0.95,components=1",
    )
    add(
        "--models",
        metavar="CSV",
        help="a table of camera models, in place of --fov and --range; prices give the cheapest mix",
    )
    add(
        "--task",
        metavar="LEVEL",
        help="the pixels per metre, or a level such as recognise, at which the range of those models ends",
    )
    add_placing_arguments(parser, needs_sensor=False)
    add("--most", type=int, metavar="N", help="the most cameras to try (default: 2000)")
    add(
        "--evaluations",
        type=int,
        metavar="E",
        help="the budget of the longest attempt (default: 200000, or more with --seconds)",
    )
    add("--seconds", type=float, metavar="T", help="a time limit for the whole search")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from matplotlib.figure import Figure

    from ..studies.fewest import fewest_cameras

    goals = dict(map(_parse_goal, split_list(arguments.goals)))
    files = files_from(arguments)
    budget = {name: getattr(arguments, name) for name in ("most", "seed", "evaluations", "seconds")}
    scene = with_requirements(scene_from(arguments), arguments)
    found = fewest_cameras(
        scene, _models_from(arguments, scene), goals, **rules_from(arguments, scene), **budget
    )
    print(found)
    if found.curve:
        figure, picture = Figure((8, 4.5), layout="constrained"), io.BytesIO()
        found.plot(figure.add_subplot())
        figure.savefig(picture, format="png", dpi=150)
        path = arguments.out / "curve.png"
        write_bytes(path, picture.getvalue())
        print(f"Wrote {path}")
    if found.best is None:
        return 1
    print_redundancy_warning(found.best)
    print(save_all(found.best, files))
    return 0


def _models_from(arguments: argparse.Namespace, scene: Scene) -> Sensor | list[Sensor]:
    if arguments.models is None:
        if arguments.fov is None or arguments.range is None:
            raise ValueError("give both --fov and --range, or a table of models with --models")
        if arguments.task is not None:
            raise ValueError("--task applies to a table of models; add --models, or leave it out")
        return sensor_from(arguments)
    defaults = {"fov": None, "range": None, "near": 0, "image_width": None, "shape": "sector"}
    for name, default in defaults.items():
        if getattr(arguments, name) != default:
            raise ValueError(
                f"--{name.replace('_', '-')} cannot be used with --models, whose table describes the cameras"
            )
    return load_sensors(arguments.models, scene, arguments.task and number_or_text(arguments.task))


def _parse_goal(item: str) -> tuple[str, float]:
    name, _, value = item.partition("=")
    try:
        return name, float(value[:-1]) / 100 if value.endswith("%") else float(value)
    except ValueError:
        raise ValueError(
            f"--goals holds {item!r}; write a name and a number, as in area_coverage=0.95"
        ) from None
