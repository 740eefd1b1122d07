"""The library and the command, with PyPI's packages and without QGIS."""

import os
import shutil
import subprocess
import sys

import pytest

CLEAN = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "PROJ_DATA")}


def call(*command, cwd=None):
    done = subprocess.run(command, env=CLEAN, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def scripts(dist, tmp_path_factory):
    venv = tmp_path_factory.mktemp("venv")
    call(sys.executable, "-m", "venv", venv)
    call(venv / "bin" / "pip", "install", "--no-compile", *dist.glob("*.whl"))
    yield venv / "bin"
    shutil.rmtree(venv)


def test_the_wheel_runs_the_demo_outside_the_checkout(scripts, tmp_path):
    assert "synthetic" in call(scripts / "refract", "demo", cwd=tmp_path)
    assert (tmp_path / "refract-demo" / "map.png").read_bytes().startswith(b"\x89PNG")


def test_a_git_url_installs_the_same(scripts, root, sample, tmp_path):
    clone = tmp_path / "repository"
    shutil.copytree(root, clone, ignore=shutil.ignore_patterns(".git", "build", "dist"))
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        call("git", *arguments, cwd=clone)
    call(scripts / "pip", "install", "--force-reinstall", "--no-deps", f"git+{clone.as_uri()}")
    assert "Used 584" in call(
        scripts / "refract", "sites", sample.soundings, "s.gpkg", cwd=tmp_path
    )
