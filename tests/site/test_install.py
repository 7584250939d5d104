"""The package as a user gets it: installed elsewhere, read-only, and without the book's tools."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tools.downloads.wheel import WHEEL, copy_package
from tools.pages import HTML, ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the environment is made of symbolic links")
USE = """
import epilib as epi
from epilib import live
assert "a new place" in epi.__file__
assert len(epi.datasets.load("boarding_school_1978")) == 14
"""


def needed_by(*names):
    """These distributions, and all that they require."""
    found, waiting = set(), list(names)
    while waiting:
        if (name := canonicalize_name(waiting.pop())) not in found:
            found.add(name)
            wanted = map(Requirement, metadata.requires(name) or [])
            waiting += [r.name for r in wanted if not r.marker or r.marker.evaluate({"extra": ""})]
    return found


def install(folder, source, *extras):
    """A new environment with epilib. Its dependencies are linked from this one, to stay offline."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    for name in needed_by("epilib", *extras) - {"epilib"}:
        distribution = metadata.distribution(name)
        for top in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(distribution.locate_file(top))
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-index", "--no-deps"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", "-w", folder, source], check=True
    )
    into = ["--python", folder / "bin/python"]
    subprocess.run([*pip, *into, "install", *offline, folder / WHEEL], check=True)
    subprocess.run(["chmod", "-R", "a-w", packages / "epilib"], check=True)

    def run(program, *arguments):
        settings = {"PATH": f"{folder}/bin{os.pathsep}{os.defpath}", "HOME": str(folder)}
        command = [folder / "bin" / program, *arguments]
        result = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


def git_url(folder):
    copy_package(folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "test"]):
        subprocess.run([*git, *command], check=True, capture_output=True)
    return f"git+{folder.as_uri()}"


def test_the_package_does_not_need_the_tools_that_build_the_book():
    assert not needed_by("epilib") & {"jupyter-book", "sphinx", "nbval", "nbgrader", "pytest"}


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_the_readme_example_the_data_and_the_command_work_once_installed(tmp_path, route):
    source = HTML / "downloads" / WHEEL if route == "wheel" else git_url(tmp_path)
    run = install(tmp_path / "a new place", source)
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    assert run("python", "-c", USE + example).split() == re.findall(r"# (\S+)", example)
    assert "survey-to-incidence" in run("epilib", "list")


def test_a_downloaded_notebook_runs_with_its_explorers_in_a_new_environment(tmp_path):
    run = install(tmp_path / "a new place", HTML / "downloads" / WHEEL, "nbclient", "ipykernel")
    notebook = shutil.copy(HTML / "downloads/individual-based-chance.ipynb", tmp_path)
    script = f"""{USE}
import nbclient, nbformat
notebook = nbclient.execute(nbformat.read({notebook!r}, as_version=4))
print([output.get("data") for cell in notebook.cells for output in cell.get("outputs", [])])
"""
    outputs = run("python", "-c", script)
    on_site = (HTML / "book/individual-based/chance.html").read_text("utf-8")
    assert outputs.count('class="epi-explorer"') == on_site.count('class="epi-explorer"') > 0
    assert "application/vnd.jupyter.widget-view+json" in outputs
