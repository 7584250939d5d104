"""All that a downloaded notebook says and its page does not."""

CREDIT = "From *{title}*, by {author}. {licence}"
WORKS_CITED = "## Works cited"

# The titles of folded cells.
SETTING_UP = "Check that epilib is installed"
FOLDED = "Folded code: run it as it is"
ANSWER_BOX = "Answer box (its code gives the answer away)"
CARRIED_OVER = "Values that later cells use"

_FROM_FILE = (
    "Get {wheel} from the Download menu on any page of the book's site, and put it beside this "
    "notebook. In Colab, upload it in the Files panel, again in each new session. Then run"
)
_FROM_SITE = "In Jupyter, VS Code or Colab (there, again in each new session), run"
_OPENING = """\
> **Before you start.** This notebook needs Python 3.11 or later and `epilib`, the book's package, \
which is not on PyPI. {steps} this line in a new cell:
>
> `{command}`
>
> Restart the kernel, and run all the cells to draw the figures. If a figure does not appear in \
Jupyter, reload the browser's tab."""
_GUARD = '''\
import importlib.util

if importlib.util.find_spec("epilib") is None:
    raise ModuleNotFoundError("""epilib is not installed, and it is not on PyPI.
{steps} this line in a new cell, and restart the kernel:

{command}""")'''


def installing(wheel: str, address: str | None) -> tuple[str, str]:
    """The opening instructions, and code that repeats them if they were not followed."""
    steps = _FROM_SITE if address else _FROM_FILE
    command = f"%pip install {address or f'./{wheel}'}"
    return (
        _OPENING.format(steps=steps.format(wheel=f"`{wheel}`"), command=command),
        _GUARD.format(steps=steps.format(wheel=wheel).replace(". ", ".\n"), command=command),
    )
