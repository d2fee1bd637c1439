"""`vsn-explore grade`."""

import argparse
from pathlib import Path

from .. import notices
from ..io.files import write_bytes
from . import Commands
from ._placing import check_writable


def add(commands: Commands) -> None:
    parser = commands.add_parser("grade", help="score a folder of assignments", allow_abbrev=False)
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="the files that were handed in")
    add("--title", default="assignment", help="the title that the students used (default: %(default)s)")
    add(
        "--kind",
        choices=("coverage", "faces"),
        default="coverage",
        help="the kind of assignment (default: %(default)s)",
    )
    add(
        "--students",
        type=Path,
        metavar="FILE",
        help="a list of student ids, one on each line, to find who handed in nothing",
    )
    add(
        "--out",
        type=Path,
        default=Path("grades.csv"),
        metavar="CSV",
        help="the table of grades (default: %(default)s)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..course import grading
    from ..course.assignments import normalised
    from ..course.roster import read_roster
    from ..course.submissions import files_in, submissions_in

    folder, out, title = arguments.folder, arguments.out, normalised("--title", arguments.title)
    if out.suffix.lower() != ".csv":
        raise ValueError(f"--out is {out}; it must be the name of a .csv file")
    check_writable(out.parent)
    roster = read_roster(arguments.students) if arguments.students else None
    unfinished = out.with_suffix(".unfinished.csv")
    not_submissions = {path.resolve() for path in (out, unfinished, arguments.students) if path}
    paths = [path for path in files_in(folder) if path.resolve() not in not_submissions]
    if not paths:
        raise ValueError(f"{folder} holds no files; put the students' deployment files there")
    grades = []
    try:
        with notices.Progress("Grading", total=len(paths), unit="files") as bar:
            for done, path in enumerate(paths, 1):
                for work in submissions_in(path, folder):
                    grades.append(grading.grade(work, title, arguments.kind, roster or ()))
                bar.show(done)
    except KeyboardInterrupt:
        # Nobody is listed as missing, and a complete table from an earlier run is left alone.
        write_bytes(unfinished, grading.to_csv(grades))
        print(f"Stopped early. Wrote the rows so far to {unfinished}")
        raise
    files, grades = len(grades), grading.check_against_roster(grades, roster)
    write_bytes(out, grading.to_csv(grades))
    scored = sum(grade.score is not None for grade in grades)
    noted = sum(bool(grade.note) for grade in grades)
    print(f"Scored {scored} of {files} files. Rows with a note to read: {noted}. Wrote {out}")
    return 0
