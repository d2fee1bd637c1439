"""Assignments, and `vsn-explore grade`."""

import csv
import json
import math
import zipfile
from pathlib import Path

import nbformat
import pytest

import vsn_explore as vsn
from vsn_explore import course
from vsn_explore.cli import main
from vsn_explore.course import faces
from vsn_explore.course.assignments import assignment

SAMPLE = Path(__file__).parents[1] / "data" / "assignment_v1.json"


def test_a_students_building_never_changes():
    assert assignment(" S1234567", "Week  3").scene == vsn.load_scene(SAMPLE)


def test_buildings_differ_by_student_and_title():
    problems = [assignment(student, title) for student in range(30) for title in ("a", "b")]
    assert len({problem.scene.walls for problem in problems}) == 60
    assert {problem.scene.floor_area for problem in problems} == {32 * 18 - 2}
    assert assignment("Zoe\u0308").scene == assignment("zoë").scene


@pytest.mark.parametrize("student", ["", "  ", None, 1.5, "x" * 101])
def test_bad_ids(student):
    with pytest.raises(ValueError, match="student is"):
        assignment(student)


def hand_in(path, student, poses, edit=lambda document: None):
    problem = assignment(student)
    path.parent.mkdir(exist_ok=True, parents=True)
    vsn.evaluate(
        problem.scene, [vsn.Camera(*pose, problem.sensors[0]) for pose in poses], problem.radio
    ).save(path)
    document = json.loads(path.read_text())
    edit(document)
    path.write_text(json.dumps(document))


def graded(folder, *more):
    assert main(["grade", str(folder), "--out", str(folder / "grades.csv"), *map(str, more)]) == 0
    with (folder / "grades.csv").open(encoding="utf-8-sig", newline="") as sheet:
        return {row["file"] or row["student"]: row for row in csv.DictReader(sheet)}


@pytest.mark.usefixtures("ctrl_c_in_every_search")
def test_ctrl_c_keeps_the_finished_rows_and_scores_nobody_against_half_a_search(tmp_path):
    (tmp_path / "a.json").write_text("")
    hand_in(tmp_path / "b.json", "interrupted", [(0, 1, 0)])
    (tmp_path / "ids.txt").write_text("interrupted\n")
    out = tmp_path / "grades.csv"
    assert main(["grade", str(tmp_path), "--out", str(out), "--students", str(tmp_path / "ids.txt")]) == 130
    with (tmp_path / "grades.unfinished.csv").open(encoding="utf-8-sig", newline="") as sheet:
        assert [row["file"] for row in csv.DictReader(sheet)] == ["a.json"]
    assert not out.exists()


def test_edits_gain_nothing_and_broken_files_stop_nothing(tmp_path):
    problem = assignment("ada")
    best = vsn.optimize(problem, seed=1, evaluations=5000).best
    poses = [(camera.x, camera.y, camera.heading) for camera in best.cameras]

    def cheat(document):
        document["scene"]["walls"], document["scene"]["zones"] = [], "none"
        document["radio"]["range"], document["rho"], document["metrics"] = 1e6, 0.01, {"area_coverage": 1}
        for camera in document["cameras"]:
            camera.update(fov=360, range=100)

    hand_in(tmp_path / "honest.json", "ada", poses)
    hand_in(tmp_path / "Ada Lovelace_1234" / "deployment.json", "ada", poses, cheat)
    hand_in(tmp_path / "ada.json", "ada", poses, lambda document: document["scene"].update(name="mine"))
    hand_in(tmp_path / "floating.json", "ada", [*poses[:4], (0.5, 0.5, 45)])
    hand_in(tmp_path / "many.json", "ada", poses * 2)
    hand_in(
        tmp_path / "nan.json", "ada", poses, lambda document: document["cameras"][2].update(x=float("nan"))
    )
    hand_in(tmp_path / "none.json", "ada", [])
    (tmp_path / "cut.json").write_bytes((tmp_path / "honest.json").read_bytes()[:200])
    (tmp_path / "list.json").write_text("[1]")
    (tmp_path / "work.ipynb").write_text("{}")
    (tmp_path / "._honest.json").write_bytes(b"\0\5")

    rows = graded(tmp_path)
    honest = rows["honest.json"]
    assert float(honest["area_coverage"]) == round(best.area_coverage, 4)
    ratio = min(best.area_coverage / float(honest["optimiser_area_coverage"]), 1)
    assert float(honest["score"]) == pytest.approx(
        100 * ratio * best.zone_coverage / best.components, abs=0.1
    )
    for file in ("Ada Lovelace_1234/deployment.json", "ada.json"):
        assert rows[file] | {"file": "", "note": ""} == honest | {"file": "", "note": ""}
    assert (rows["floating.json"]["cameras"], rows["none.json"]["score"]) == ("4", "0.0")
    assert "camera 4 is not on a wall" in rows["floating.json"]["note"]
    assert "allows 5" in rows["many.json"]["note"]
    unscored = {file for file, row in rows.items() if not row["score"] and row["note"]}
    assert unscored == {"many.json", "nan.json", "cut.json", "list.json", "work.ipynb"}
    assert len(rows) == 10
    assert graded(tmp_path) == rows  # the sheet itself is not graded


def test_the_roster_and_text_that_looks_like_a_formula(tmp_path):
    hand_in(tmp_path / "in" / "@x.json", "=1+1", [(0, 0, 45)])
    (tmp_path / "ids.csv").write_text('Class B\r\nName;Student ID\r\nZ;"Zoë"\r\n\r\n', encoding="utf-16")
    rows = graded(tmp_path / "in", "--students", tmp_path / "ids.csv")
    assert (rows["'@x.json"]["student"], rows["'@x.json"]["note"]) == (
        "'=1+1",
        "this id is not in the list of students",
    )
    assert (len(rows), rows["zoë"]["note"]) == (2, "nothing was handed in")


def test_a_missing_folder(tmp_path, capsys):
    assert main(["grade", str(tmp_path / "nowhere"), "--out", str(tmp_path / "grades.csv")]) == 2
    assert "is not a folder" in capsys.readouterr().err


def optimised(student, title):
    return vsn.optimize(assignment(student, title), "memetic", evaluations=20_000).best


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("typed", ["week3", "assignment", "task for week 3"])
def test_work_under_another_title_is_never_scored_in_a_strange_building(tmp_path, typed, suffix):
    best = optimised("ada", typed)
    best.save(tmp_path / f"ada.{suffix}")
    (row,) = graded(tmp_path, "--title", "Week 3").values()
    if (typed, suffix) == ("task for week 3", "csv"):  # nothing in a table shows that title
        assert (row["score"], "ask which id and title" in row["note"]) == ("", True)
    else:
        assert (row["student"], float(row["area_coverage"])) == ("ada", round(best.area_coverage, 4))
        assert f"used the title {typed!r}" in row["note"]


def test_a_building_of_the_students_own_gets_no_score(tmp_path):
    vsn.evaluate(vsn.scenes.room(), [vsn.Camera(0, 0, 45, vsn.Sensor(80, 16))]).save(tmp_path / "ada.json")
    (row,) = graded(tmp_path).values()
    assert (row["score"], "its scene is not the building" in row["note"]) == ("", True)


def test_tables_archives_and_notebooks(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    folder, best = tmp_path / "in", optimised("s1", "assignment")
    course.hand_in(best)
    output = nbformat.v4.new_output("stream", text=capsys.readouterr().out)
    best.save(folder / "Ada_S1_late" / "cameras.csv")
    for name, cell in [
        ("run", nbformat.v4.new_code_cell("", outputs=[output])),
        ("not run", nbformat.v4.new_code_cell('STUDENT = "S12"')),
        ("own", nbformat.v4.new_code_cell("course.assignment(33, title='x')")),
    ]:
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), folder / f"{name}.ipynb")
    with zipfile.ZipFile("inner.zip", "w") as archive:
        archive.write("s1.json", "work/plan.json")
        archive.writestr("__MACOSX/._plan.json", "")
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        archive.write("inner.zip")
    (folder / "s4 report.pdf").write_text("")
    (folder / "s5.zip").write_text("damaged")
    (folder / "unnamed.docx").write_text("")
    (folder / "cut.json").write_bytes(Path("s1.json").read_bytes()[:-30])
    Path("ids.txt").write_text("s1\ns12\n33\ns4\ns5\ns6\n")

    rows = graded(folder, "--students", "ids.txt")
    for file in ("Ada_S1_late/cameras.csv", "run.ipynb", "all.zip/inner.zip/work/plan.json"):
        row = rows.pop(file)
        assert (row["student"], float(row["area_coverage"])) == ("s1", round(best.area_coverage, 4))
    assert {file: row["student"] for file, row in rows.items() if row["note"] and not row["score"]} == {
        "not run.ipynb": "s12",
        "own.ipynb": "33",
        "s4 report.pdf": "s4",
        "s5.zip": "s5",
        "cut.json": "s1",
        "unnamed.docx": "",
        "s6": "s6",
    }
    assert rows["s6"]["note"] == "no file has this id; see the files with no id"


def faces_by_the_definition(evaluation):
    found = set()
    for camera in evaluation.cameras:
        views = vsn.evaluate(evaluation.scene, [camera]).target_views
        for i, (x, y) in enumerate(evaluation.scene.targets):
            bearing = math.atan2(camera.y - y, camera.x - x)
            if views[i] and math.cos(bearing - math.radians(15 * i)) >= math.sqrt(0.5) - 1e-9:
                found.add(i)
    return len(found)


def test_pressing_optimise_does_not_capture_the_faces(tmp_path):
    expected = {}
    for student in ("ada", "bo", "cy"):
        problem = assignment(student, kind="faces")
        pressed, best = vsn.optimize(problem, evaluations=20_000).best, faces.best_deployment(problem)
        for name, deployment in [(f"{student} pressed.json", pressed), (f"{student} best.json", best)]:
            deployment.save(tmp_path / name)
            expected[name] = faces_by_the_definition(deployment)
    for file, row in graded(tmp_path, "--kind", "faces").items():
        assert (int(row["faces"]), row["note"]) == (expected[file], "one of 2 files for this id")
        assert row["score"] == "100.0" if "best" in file else float(row["score"]) < 80


def test_the_people_never_move():
    scene = assignment("s1234567", "week 3", "faces").scene
    assert scene.walls == vsn.load_scene(SAMPLE).walls
    assert (scene.targets[0], scene.targets[-1], len(set(scene.targets))) == ((30.5, 9.5), (24.5, 9.5), 24)
