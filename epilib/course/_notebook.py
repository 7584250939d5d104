"""A student's notebook, in nbgrader's format, and the hidden tests that are added to grade it."""

import json
from typing import Any

from epilib.course._key import FORMAT_VERSION, Heading, Key
from epilib.course._roster import Student
from epilib.course.questions import Coding, Numeric, Question

NO_ANSWER = "No answer was given."
NOT_A_NUMBER = "The answer must be a single number."
WRONG_NUMBER = "That is not the right number."
WRONG_SHAPE = "The function does not return as many numbers as were asked for."
WRONG_RESULT = "The function gives a wrong result for some of the test's arguments."

_ADVICE = """
The numbers in these problems are your own. Answer in the cells marked for it, and add any others
that you need. Each check cell tests only the form of your answer; whether it is right is decided at
marking, when the notebook is run from the top. So restart and run all cells before you hand it in,
and keep the file's name.

You may use NumPy, SciPy and `epilib`. To install `epilib`, take its wheel file from the Download
menu of the book's site, and run `%pip install` followed by the path of that file.
"""

_COMPARISON = """
import builtins as _py, numpy as _np
_given = [_np.asarray(_each, dtype=_np.float64) for _each in _given]
def _is_shaped_like(wanted):
    return [a.shape for a in _given] == [_np.shape(b) for b in wanted]
def _slack(size):
    return _np.maximum({tolerance} * size, {margin}) + 1e-12 * size
def _agrees_with(wanted):
    return _is_shaped_like(wanted) and _py.all(
        _np.all(_np.abs(a - b) <= _slack(_np.abs(b))) for a, b in _py.zip(_given, wanted)
    )
if not _agrees_with({right!r}):
    for _hint, _wanted in {mistakes!r}.items():
        assert not _agrees_with(_wanted), _hint
    assert _is_shaped_like({right!r}), {wrong_shape!r}
    assert False, {wrong!r}
{points!r}"""


def student_notebook(key: Key, student: Student) -> str:
    # Inside a fenced block, a name is text whatever it holds.
    owner = f"```text\nAssignment: {key.name}\nName: {student.name}\nId: {student.id}\n```"
    cells = [_cell("markdown", "title", f"# Mathematical epidemiology\n\n{owner}\n{_ADVICE}")]
    for number, (heading, question) in enumerate(
        zip(key.headings, key.papers[student], strict=True), 1
    ):
        text = f"## {title_of(number, heading)}\n\n{question.text}\n\n{accuracy_of(question)}"
        cells += [
            _cell("markdown", f"problem-{number}", text),
            _cell("code", f"answer-{number}", _starter(number, question), solution=True),
            check_cell(number, heading, _visible_test(number, question)),
        ]
    metadata = {
        "epilib": {"version": FORMAT_VERSION, "assignment": key.name, "student": student.id},
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    }
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, ensure_ascii=False, indent=1) + "\n"


def title_of(number: int, heading: Heading) -> str:
    return f"{number}. {heading.title} ({heading.points:g} point{'s' * (heading.points != 1)})"


def accuracy_of(question: Question) -> str:
    if isinstance(question, Coding):
        return "Do not round what the function returns."
    allowed = [f"{100 * question.tolerance:g}% of the right number"] * bool(question.tolerance)
    allowed += [f"±{question.margin:g}"] * bool(question.margin)
    unit = f"Unit: {question.unit}. " if question.unit else ""
    return unit + (f"Be accurate to within {' or '.join(allowed)}." if allowed else "Be exact.")


def check_cell(number: int, heading: Heading, source: str) -> dict[str, Any]:
    return _cell("code", f"check-{number}", source, grade=True, points=heading.points)


def hidden_test(number: int, heading: Heading, question: Question) -> str:
    """Code that raises an AssertionError with a message for the student, or yields the points."""
    if isinstance(question, Numeric):
        opening = f"{_visible_test(number, question)}\n_given = [answer_{number}]"
        right, wrong = [question.answer], WRONG_NUMBER
        mistakes = {hint: [value] for hint, value in question.mistakes.items()}
    else:
        calls = [arguments for arguments, _ in question.cases]
        opening = f"_given = [{question._name}(*_arguments) for _arguments in {calls!r}]"
        right, wrong = [result for _, result in question.cases], WRONG_RESULT
        mistakes = question._mistaken_results
    return opening + _COMPARISON.format(
        right=right,
        mistakes=mistakes,
        wrong=wrong,
        wrong_shape=WRONG_SHAPE,
        tolerance=question.tolerance,
        margin=question.margin,
        points=float(heading.points),
    )


def _starter(number: int, question: Question) -> str:
    if isinstance(question, Coding):
        return f"{question._heading}\n    # Your code goes here.\n    raise NotImplementedError"
    return f"answer_{number} = None  # Your number, or its calculation, goes here."


def _visible_test(number: int, question: Question) -> str:
    if isinstance(question, Coding):
        return f"assert callable({question._name})"
    return (
        f"assert answer_{number} is not None, {NO_ANSWER!r}\n"
        f"assert hasattr(answer_{number}, '__float__'), {NOT_A_NUMBER!r}\n"
        f"assert getattr(answer_{number}, 'shape', ()) == (), {NOT_A_NUMBER!r}"
    )


def _cell(kind: str, name: str, source: str, **marking: float) -> dict[str, Any]:
    is_locked = not marking.get("solution")
    roles = {"grade": False, "solution": False, "locked": is_locked, "task": False} | marking
    nbgrader = {"schema_version": 3, "grade_id": name} | roles
    metadata = {"deletable": False, "editable": not is_locked, "nbgrader": nbgrader}
    cell = {"cell_type": kind, "id": name, "metadata": metadata, "source": source}
    return cell | ({"execution_count": None, "outputs": []} if kind == "code" else {})
