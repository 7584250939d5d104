"""A class of well and badly behaved submissions, graded end to end by nbgrader."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from epilib.__main__ import main
from epilib.course._key import Key, read_key
from epilib.course._roster import Student
from epilib.course._submissions import find_submissions

#: One class is graded for all of these, so they must run in one process.
pytestmark = pytest.mark.xdist_group("grading")

#: For each student: the total out of 5, and a phrase of the notes.
EXPECTED = {
    "right": (5, ""),
    "blank": (0, ""),
    "wrong": (0, ""),
    "copy": (0, "issued to another student"),
    "tamper": (0, ""),
    "untidy": (5, ""),
    "loop": (3, "while True:"),
    "stubborn": (2, "Problem 2's function ran for over"),
    "crash": (3, "crashed Python"),
    "corrupt": (0, "not a whole Jupyter notebook"),
    "twice": ("", "2 notebooks"),
    "missing": (0, "No notebook"),
}


def code_cell(source):
    return {"cell_type": "code", "metadata": {}, "source": source.splitlines(keepends=True)}


def hand_in(name, notebook, wait, decay):
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    first, second = f"answer_1 = {wait.answer:.3g}", decay.code
    if name in ("blank", "tamper"):
        first, second = cells["answer-1"]["source"], cells["answer-2"]["source"]
    elif name == "wrong":
        first, second = f"answer_1 = {min(wait.mistakes.values())}", min(decay.mistakes.values())
    elif name == "loop":
        first = "while True: print('x' * 100)"
    elif name == "stubborn":
        second = "def still_ill(cases, t):\n while True:\n  try: sum(range(10**12))\n  except: pass"
    elif name == "crash":
        first = "import os; os._exit(1)"
    elif name == "untidy":  # faults that should cost nothing
        second = second.replace("    return", "    np.log(0)\n    return")
        notebook["cells"][:0] = map(
            code_cell, ["%pip install ./epilib.whl", "1 / 0", "exit()", "input()"]
        )
        notebook["cells"].remove(cells["check-1"])
    cells["answer-1"]["source"], cells["answer-2"]["source"] = first, second
    if name == "tamper":
        cells["check-1"] |= {"source": "2.0", "outputs": []}
        cells["check-1"]["metadata"]["nbgrader"]["points"] = 100
        cells["check-2"]["metadata"]["tags"] = ["skip-execution"]
        notebook["cells"][:0] = [code_cell("get_ipython().showtraceback = lambda *a, **k: None")]
    return json.dumps(notebook)[: 500 if name == "corrupt" else None]


@pytest.fixture(scope="module")
def graded(tmp_path_factory, assign):
    home = tmp_path_factory.mktemp("a class")
    rows = [f"{name},=Aluno <b>{name}" for name in EXPECTED]
    folder = assign(home, "\n".join(["id,name", *rows]))
    (home / "in").mkdir()
    for student, paper in read_key(folder / "private/key.json").papers.items():
        (issued,) = folder.glob(f"students/{student.id}_*/*.ipynb")
        text = hand_in(student.id, json.loads(issued.read_text("utf-8")), *paper)
        (home / "in" / issued.name).write_text(text)
    (home / "in/hw-1_missing.ipynb").unlink()
    for name in ("copy", "twice (1)", "nobody"):
        shutil.copy(home / "in/hw-1_right.ipynb", home / f"in/hw-1_{name}.ipynb")
    main(["grade", str(folder), str(home / "in"), "--timeout", "5", "--jobs", "3"])
    return folder


def gradebook(folder):
    with (folder / "gradebook.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["ID"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("name", EXPECTED)
def test_marks(graded, name):
    row, (total, note) = gradebook(graded / "results")[name], EXPECTED[name]
    assert row["hw 1"] == str(total)
    assert note in row["Notes"] and bool(note) == bool(row["Notes"])
    assert row["Name"] == f"'=Aluno <b>{name}"


def test_feedback_gives_hints_but_no_answers_or_tests(graded):
    pages = {
        file.name.split("_")[0]: file.read_text("utf-8")
        for file in graded.glob("results/feedback/*")
    }
    assert set(pages) == set(EXPECTED)
    assert "grow e-fold" in pages["wrong"] and "The wrong sign" in pages["wrong"]
    assert "not the right number" in pages["copy"] and "wrong result" in pages["copy"]
    assert pages["blank"].count("No answer was given") == 2
    assert "Total: 5 of 5" in pages["right"]
    for page in pages.values():
        assert not any(secret in page for secret in ("Worked out", "4.19", "np.exp", "<b>"))


def test_results_are_not_overwritten_unasked(graded):
    with pytest.raises(SystemExit, match="add --replace"):
        main(["grade", str(graded), str(graded.parent / "in")])


def test_files_of_format_version_1_are_still_graded(tmp_path):
    stored = Path(__file__).with_name("version_1")
    shutil.copy(stored / "submission.json", tmp_path / "hw-1_007.ipynb")
    main(["grade", str(stored / "key.json"), str(tmp_path), "--out", str(tmp_path), "--solutions"])
    assert gradebook(tmp_path)["007"]["hw 1"] == "5"
    assert "Worked out" in next(tmp_path.glob("feedback/*")).read_text("utf-8")


@pytest.mark.parametrize(
    ("path", "owner"),
    [
        ("hw-1_007.ipynb", "007"),
        ("HW 1 - 7 (2).IPYNB", "7"),
        ("Ana Conceição_1_assignsubmission_file/hw-1_7.ipynb", "007"),
        ("conceicaoana_881_902_hw-1_7.ipynb", "007"),
        ("Bo Li_55_assignsubmission_file/hw-1_1.ipynb", "1"),
        ("1_Bo-Li/notes.ipynb", "1"),
        ("Bo Li/hw-1_007.ipynb", None),
        ("hw-1.ipynb", None),
    ],
)
def test_the_path_says_whose_a_notebook_is(tmp_path, path, owner):
    students = [Student("007", "Ana Conceição"), Student("7", "Bo Li"), Student("1", "Bo Li")]
    for name in (path, ".ipynb_checkpoints/hw-1_7.ipynb", "7.pdf"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    found, strays = find_submissions(Key("hw 1", [], dict.fromkeys(students, ())), tmp_path)
    assert [student.id for student, files in found.items() for _ in files] == [owner] * bool(owner)
    assert len(strays) == (owner is None)
