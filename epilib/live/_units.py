"""A number with its unit, as `frontend/numbers.js` writes it in the browser."""

import re


def with_unit(number: str, unit: str) -> str:
    """One day, not one days."""
    if number == "1":
        unit = re.sub(r"^(hour|day|week|month|year)s$", r"\1", unit)
    return f"{number} {unit}".rstrip()
