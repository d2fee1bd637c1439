import sys

import pytest

from vsn_explore import notices


@pytest.fixture
def clock(monkeypatch):
    """A list whose only item is the time."""
    now = [0.0]
    monkeypatch.delenv("VSN_EXPLORE_QUIET")
    monkeypatch.setattr("vsn_explore.notices.monotonic", lambda: now[0])
    monkeypatch.setattr("tqdm.std.time", lambda: now[0])
    return now


def work(clock, seconds, is_wanted=True):
    with notices.Progress("Searching", is_wanted) as progress:
        for second in range(1, seconds + 1):
            clock[0] += 1
            progress.show(second / seconds, "score {1}")


@pytest.mark.parametrize(("seconds", "lines"), [(3, 0), (10, 2), (1800, 15), (36_000, 72)])
def test_a_log_gets_few_whole_lines(clock, capsys, seconds, lines):
    work(clock, seconds)
    out, log = capsys.readouterr()
    assert (out, log.count("\n"), "\r" in log, "|" in log) == ("", lines, False, False)


@pytest.mark.parametrize(
    ("counting", "done", "is_steady", "line"),
    [
        ({}, 0.25, True, "25%, 00:10 elapsed, 00:30 left, best 3"),
        ({}, 0.25, False, "25%, 00:10 elapsed, best 3"),
        ({}, 0, True, "0%, 00:10 elapsed, best 3"),
        ({}, None, True, "00:10 elapsed, best 3"),
        ({"total": 14, "unit": "runs"}, 2, True, "2 of 14 runs, 00:10 elapsed, 01:00 left, best 3"),
    ],
)
def test_what_a_line_says(clock, capsys, counting, done, is_steady, line):
    with notices.Progress("Searching", **counting) as progress:
        clock[0] = 10
        progress.show(done, "best 3", is_steady=is_steady)
    assert capsys.readouterr().err == f"Searching: {line}\n"


@pytest.mark.parametrize("place", ["terminal", "notebook"])
def test_a_terminal_and_a_notebook_get_a_bar_that_is_removed(clock, capsys, monkeypatch, place):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: place == "terminal")
    monkeypatch.setattr(notices, "_is_notebook", lambda: place == "notebook")
    work(clock, 10)
    shown = getattr(capsys.readouterr(), "err" if place == "terminal" else "out")
    assert f"\r 50% |{'█' * 10:<20}| 00:05 left, score {{1}}" in shown
    assert "\n" not in shown
    assert not shown.split("\r")[-2].strip()


def test_progress_can_be_silenced(clock, capsys, monkeypatch):
    work(clock, 60, is_wanted=False)
    monkeypatch.setenv("VSN_EXPLORE_QUIET", "1")
    work(clock, 60)
    assert capsys.readouterr() == ("", "")
