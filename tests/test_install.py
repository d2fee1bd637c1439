"""The package as others get it."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from vsn_explore.engine.jit import cache

ROOT = Path(__file__).parents[1]


def run(*command, cwd, **environment):
    done = subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed to a repository of its own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    for name in ("vsn_explore", "notebooks"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for words in [
        "init -q",
        "add .",
        "-c user.name=test -c user.email=test -c commit.gpgsign=false commit -qm copy",
    ]:
        run("git", *words.split(), cwd=folder)
    return folder


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_works_outside_the_checkout(source, repository, tmp_path):
    # Both builds use this environment's hatchling, so that the test downloads nothing.
    if source == "wheel":  # by way of the sdist
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", cwd=repository)
        (requirement,) = (tmp_path / "dist").glob("*.whl")
    else:
        requirement = f"git+{repository.as_uri()}"
    venv.create(tmp_path / "env")
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "env", "platbase": tmp_path / "env"})
    python = shutil.which("python", path=paths["scripts"])
    # Borrow the dependencies, but not the checkout: .pth files in a borrowed folder are ignored.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    install = "-m pip install --no-deps --no-compile --no-build-isolation --no-index --ignore-installed"
    run(python, *install.split(), requirement, cwd=tmp_path)

    script = "from vsn_explore.lessons import *; copy_lessons(Path('course')); print(lessons()[0])"
    assert run(python, "-c", script, cwd=tmp_path).stdout.startswith(paths["purelib"])
    names = [
        sorted(path.name for path in folder.glob("*.ipynb"))
        for folder in (tmp_path / "course", ROOT / "notebooks")
    ]
    assert names[0] == names[1]
    if warm := cache.folder():  # it is found only if the installed engine is the same, byte for byte
        shutil.copytree(warm, Path(paths["purelib"], "vsn_explore/engine/jit/__pycache__", warm.name))
    words = "optimize office --cameras 2 --fov 60 --range 300 --method ocpm --evaluations 3 --out out"
    run(shutil.which("vsn-explore", path=paths["scripts"]), *words.split(), cwd=tmp_path)
    assert json.loads((tmp_path / "out" / "deployment.json").read_text())["metrics"]["area_coverage"] > 0


def test_importing_loads_nothing_heavy(tmp_path):
    loaded = set(
        run(sys.executable, "-c", "import sys, vsn_explore; print(*sys.modules)", cwd=tmp_path).stdout.split()
    )
    assert "vsn_explore.engine" in loaded
    assert not loaded & {
        "matplotlib",
        "ipywidgets",
        "ipycanvas",
        "pymoo",
        "networkx",
        "vsn_explore.io",
        "scipy.optimize",
    }
