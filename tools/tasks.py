"""Build, serve and test the book. Needs only Python: it sets up its own environment in .venv."""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "_build"
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def run(program: str, *arguments: str, **variables: str) -> None:
    """Run a program of the environment, and stop if it fails."""
    print(f"\n> {program} {' '.join(arguments)}", flush=True)
    path = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    # Jupyter must pick this environment's kernel, even if the user has another named python3.
    settings = os.environ | {"PATH": path, "JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1"}
    settings.pop("PYTHONDONTWRITEBYTECODE", None)  # or each page would compile SciPy again
    status = subprocess.call(
        [str(SCRIPTS / program), *arguments], cwd=ROOT, env=settings | variables
    )
    if status:
        sys.exit(f"Stopped: '{program} {' '.join(arguments)}' failed.")


def install() -> None:
    """Create or refresh .venv, unless it already matches the pins and this folder."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "installed.txt"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv. This happens once, and needs the network.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    run("python", *pip, "--constraint=requirements.txt", "uv")
    packages = ["--requirement=requirements.txt"]
    try:
        run("uv", "pip", "install", "--quiet", "--no-deps", f"--python={ENVIRONMENT}", *packages)
    except SystemExit:
        print("Trying pip instead. It is slower, but knows of any mirror that you have set up.")
        run("python", *pip, *packages)
    run("python", *pip, "--no-build-isolation", "--editable", ".")
    stamp.write_text(wanted)


def forget_compiled_code() -> None:
    """numba notices a change in a function's own file, but not in the files that it calls."""
    folder = ROOT / "epilib" / "stochastic"
    newest = max(source.stat().st_mtime for source in folder.glob("*.py"))
    for index in folder.glob("__pycache__/*.nbi"):
        if index.stat().st_mtime < newest:
            index.unlink()


def book() -> None:
    """build the site into _build/html"""
    print("Building the book. Each new or changed page is run, which takes a few seconds.")
    try:
        run("jupyter-book", "build", ".", "--warningiserror", "--keep-going", "--quiet")
    except SystemExit:
        # Otherwise the next build would skip the unchanged pages, and their warnings with them.
        (BUILD / ".doctrees" / "environment.pickle").unlink(missing_ok=True)
        raise


def serve() -> None:
    """build the site and serve it on this computer"""
    book()
    run("python", "-m", "tools.server")


def lab() -> None:
    """open the chapters as notebooks in JupyterLab"""
    run("python", "-m", "tools.lab")


def covid() -> None:
    """download the COVID-19 file, so that the next build draws it"""
    run("epilib", "fetch-covid")


def test() -> None:
    """run lint, types, unit tests, the build, nbval and the browser tests"""
    run("ruff", "check", ".")
    run("ruff", "format", "--check", ".")
    run("oxlint", "--deny-warnings", "epilib", "book")
    run("mypy")
    pytest = ["-m", "pytest", "--quiet", "--numprocesses=2"]
    unit_tests = ["epilib", "tests", "--ignore=tests/site", "--ignore=tests/browser"]
    run("python", *pytest, "--dist=loadgroup", *unit_tests)
    shutil.rmtree(BUILD, ignore_errors=True)
    book()
    run("ruff", "check", "--config=tests/ruff-pages.toml", "_build/jupyter_execute")
    run("python", *pytest, "--dist=loadscope", *NBVAL, "_build/jupyter_execute", TQDM_DISABLE="1")
    run("python", *pytest, "tests/site", "tests/browser")


def benchmark() -> None:
    """measure speed against the targets"""
    misses = []
    for name in BENCHMARKS.split():
        try:
            run("python", "-m", f"benchmarks.{name}")
        except SystemExit:
            misses.append(name)
    if misses:
        sys.exit(f"A target was missed in: {', '.join(misses)}.")


#: The first builds the book, which the next two open.
BENCHMARKS = "build weight explorers solve gillespie individuals control read_cases grading"
NBVAL = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with=tests/nbval.cfg"]
NBVAL += ["-p", "tools.kernels"]
TASKS: list[Callable[[], None]] = [serve, book, lab, covid, test, benchmark]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True, metavar="task")
    for task in TASKS:
        commands.add_parser(task.__name__, help=task.__doc__).set_defaults(task=task)
    chosen = parser.parse_args().task
    if sys.version_info < (3, 11):  # noqa: UP036 - this script runs before anything is installed
        sys.exit("The book needs Python 3.11 or later. Try: make PYTHON=python3.11 serve")
    try:
        install()
        forget_compiled_code()
        chosen()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
