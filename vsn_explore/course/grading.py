"""Score the work that students hand in.

Only the cameras' poses are scored, in a building that is generated again, so editing a file's scene or its
sensors gains nothing. Work is never scored in a building that the student did not have.
"""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, fields, replace
from functools import cache
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from ..io.formats.vsn_json.scenes import scene_from
from ..metrics import Evaluation, evaluate
from ..model import Camera, checks
from ..search import Problem
from ..search.compiled_problem import compile_problem
from ..search.loop import optimize_in_full
from . import faces
from .assignments import DEFAULT_TITLE, assignment, normalised
from .roster import student_named_in
from .submissions import Submission

_EVALUATIONS = 100_000  # the budget of the optimiser that the work is measured against
_WALL_TOLERANCE = 0.01  # the tolerance in metres, which allows for rounding in typed coordinates


@dataclass(frozen=True)
class Grade:
    """One row of the table of grades. If it has no score, its note says why."""

    student: str
    file: str
    score: float | None = None
    cameras: int | None = None
    components: int | None = None
    zone_coverage: float | None = None
    area_coverage: float | None = None
    optimiser_area_coverage: float | None = None
    note: str = ""
    faces: int | None = None
    optimiser_faces: int | None = None


def grade(work: Submission, title: str, kind: str, roster: Sequence[str] = ()) -> Grade:
    """Score one file. If that cannot be done, say why, and whose file it is if anything shows that."""
    student = work.student or student_named_in(work.file, roster) or ""
    if work.fault:
        return Grade(student, work.file, note=work.fault)
    try:
        student, used_title, notes = _recognise(work, title, roster)
        if used_title != title:
            notes.append(f"the student used the title {used_title!r}, and is scored in that title's building")
        problem = assignment(student, used_title, kind)
        cameras, camera_notes = _cameras(work.cameras, problem)
    except ValueError as error:
        return Grade(student, work.file, note=str(error))
    evaluation = evaluate(problem.scene, cameras, problem.radio)
    area, note = round(evaluation.area_coverage, 4), "; ".join(notes + camera_notes)
    row = Grade(student, work.file, cameras=len(cameras), area_coverage=area, note=note)
    add_score = _with_faces_score if kind == "faces" else _with_coverage_score
    return add_score(row, evaluation, _optimisers_deployment(student, used_title, kind))


def check_against_roster(grades: Sequence[Grade], roster: Sequence[str] | None) -> list[Grade]:
    """Note the ids that are repeated or not on the roster, and add a row for each missing student."""
    files, marked = Counter(row.student for row in grades), []
    for row in grades:
        notes = [row.note] if row.note else []
        if row.student and files[row.student] > 1:
            notes.append(f"one of {files[row.student]} files for this id")
        if row.student and roster is not None and row.student not in roster:
            notes.append("this id is not in the list of students")
        marked.append(replace(row, note="; ".join(notes)))
    absence = "no file has this id; see the files with no id" if files[""] else "nothing was handed in"
    missing = [Grade(student, "", note=absence) for student in roster or () if not files[student]]
    return sorted(marked + missing, key=lambda row: (not row.student, row.student, row.file))


def to_csv(grades: Sequence[Grade]) -> bytes:
    """The grades as CSV, with the byte order mark by which spreadsheets recognise UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(field.name for field in fields(Grade))
    writer.writerows(map(_as_text, astuple(grade)) for grade in grades)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _as_text(cell: object) -> object:
    """Escape a cell that starts like a formula, which a spreadsheet would otherwise run."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def _with_coverage_score(row: Grade, evaluation: Evaluation, best: Evaluation) -> Grade:
    """The zone and area coverage relative to the optimiser's, divided by the number of components."""
    zones, area = (
        min(getattr(evaluation, name) / getattr(best, name), 1) for name in ("zone_coverage", "area_coverage")
    )
    return replace(
        row,
        score=round(100 * zones * area / max(evaluation.components or 0, 1), 1),
        components=evaluation.components,
        zone_coverage=round(evaluation.zone_coverage or 0, 4),
        optimiser_area_coverage=round(best.area_coverage, 4),
    )


def _with_faces_score(row: Grade, evaluation: Evaluation, best: Evaluation) -> Grade:
    captured, most = faces.captured(evaluation), faces.captured(best)
    return replace(row, score=round(100 * min(captured / most, 1), 1), faces=captured, optimiser_faces=most)


def _recognise(work: Submission, title: str, roster: Sequence[str]) -> tuple[str, str, list[str]]:
    """Return the id and the title that generated the student's building, and any notes.

    The scene's name holds both, and survives the renaming of files by course platforms. Without it, the id
    comes from the file's name, and the building must fit what the file holds.
    """
    if work.name.startswith(f"{title} for "):
        return normalised("the id", work.name.removeprefix(f"{title} for ")), title, []
    named_title, _, named_student = work.name.rpartition(" for ")
    if named := _fitting(work, named_student, [named_title]):
        (used_title,) = named
        return normalised("the id", named_student), used_title, []
    guessed = student_named_in(work.file, roster) or PurePosixPath(work.file).stem
    problems = _fitting(work, guessed, [title, title.replace(" ", ""), DEFAULT_TITLE])
    if not problems:
        held = "its cameras are not all on the walls of" if work.scene is None else "its scene is not"
        raise ValueError(f"{held} the building of {checks.shown(guessed)}; ask which id and title were used")

    def coverage_under(title: str) -> float:
        scene, (cameras, _) = problems[title].scene, _cameras(work.cameras, problems[title])
        evaluation = evaluate(scene, cameras)
        return evaluation.area_coverage + (evaluation.zone_coverage or 0)

    # All buildings have the same outer walls. Cameras on those do best in the one they were placed for.
    return normalised("the id", guessed), max(problems, key=coverage_under), [_why_guessed(work)]


def _fitting(work: Submission, student: str, titles: Sequence[str]) -> dict[str, Problem]:
    """The student's problems, by title, whose buildings agree with what the file holds."""
    problems = {}
    for title in titles:
        with suppress(ValueError):  # it is no valid id or title, or the scene cannot be read
            if _fits(work, problem := assignment(student, title)):
                problems[normalised("the title", title)] = problem
    return problems


def _why_guessed(work: Submission) -> str:
    if work.scene is None:
        return "a table does not record its building, so the id is taken from the file's name"
    return f"the scene is named {checks.shown(work.name)}, so the id is taken from the file's name"


def _fits(work: Submission, problem: Problem) -> bool:
    if work.scene is not None:
        return scene_from(work.scene).walls == problem.scene.walls
    return work.name == problem.scene.name or all(_on_wall(camera, problem) for camera in work.cameras)


def _on_wall(given: dict[str, Any], problem: Problem) -> Camera | None:
    """Return the camera with the assigned sensor, exactly on its wall, or None if it is not on one."""
    position = np.array([[given["x"], given["y"]]])
    ((x, y),) = nearest = compile_problem(problem).mount.nearest(position)
    if np.linalg.norm(nearest - position) > _WALL_TOLERANCE:
        return None
    return Camera(x, y, given["heading"], problem.sensors[0])


def _cameras(listed: Sequence[dict[str, Any]], problem: Problem) -> tuple[list[Camera], list[str]]:
    """Return the cameras, with the assigned sensor, and any notes. Those not on a wall are left out."""
    if len(listed) > len(problem.sensors):
        raise ValueError(f"it has {len(listed)} cameras, and the assignment allows {len(problem.sensors)}")
    sensor, cameras, notes = problem.sensors[0], [], []
    for i, given in enumerate(listed):
        if (camera := _on_wall(given, problem)) is None:
            notes.append(f"camera {i} is not on a wall, and was left out")
            continue
        if (given.get("fov", sensor.fov), given.get("range", sensor.range)) != (sensor.fov, sensor.range):
            notes.append(f"camera {i} had another sensor")
        cameras.append(camera)
    return cameras, notes


@cache
def _optimisers_deployment(student: str, title: str, kind: str) -> Evaluation:
    problem = assignment(student, title, kind)
    if kind == "faces":
        return faces.best_deployment(problem)
    return optimize_in_full(problem, "memetic", evaluations=_EVALUATIONS).best
