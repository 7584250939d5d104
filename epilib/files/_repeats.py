"""Dates that occur in several rows: adds their counts up, or says how to pick one series."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from epilib.files._numbers import readings
from epilib.files._tables import Cell, plain
from epilib.files._times import TimeReader

TOTAL = re.compile(r"total.*|(grand|sub)?tota(l|ls|is)(geral)?:?|sum:?|soma:?")


def are_totals(rows: pd.DataFrame) -> pd.Series:
    """Whether each row calls itself a total."""
    words = [cell for cell in pd.unique(rows.to_numpy().ravel()) if TOTAL.fullmatch(plain(cell))]
    return rows.isin(words).any(axis=1)


@dataclass
class Repeats:
    """`rows` are those of the file that `where` picked, under `header`."""

    header: list[Cell]
    rows: pd.DataFrame
    where: Mapping[str, Any]
    is_summed: bool
    times: TimeReader

    def settle(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table of ``time`` and ``count``, with each time once."""
        is_repeat = table.time.duplicated()
        if not is_repeat.any():
            return table
        time = table.time[is_repeat].iloc[0]
        twins = self.rows.loc[table.index[table.time == time]]
        differing = [k for k in twins if twins[k].nunique() > 1]
        labels = [
            k for k in differing if not any(readings(c) or self.times.is_date(c) for c in twins[k])
        ]
        if self.is_summed:
            is_all = twins[labels].map(plain).isin(["all", "todos"]).any(axis=1)
            if are_totals(twins).nunique() > 1 or is_all.nunique() > 1:
                raise ValueError("some rows are totals of the others; leave them out with where")
            return self._add_up(table, [self.header[k] for k in labels if twins[k].eq("").any()])
        remedy = "add them up with repeats='sum', or correct the file"
        for k in (labels or [k for k in differing if twins[k].eq("").any()])[:1]:
            example = {**self.where, str(self.header[k]).strip(): str(twins[k].iloc[0]).strip()}
            remedy = f"pick one series, as with where={example}, or add them up with repeats='sum'"
        numbers, date = " and ".join(map(str, twins.index[:2])), str(time).removesuffix(".0")
        raise ValueError(f"the date {date} is repeated, in rows {numbers}; {remedy}")

    def _add_up(self, table: pd.DataFrame, partly_blank: list[Cell]) -> pd.DataFrame:
        groups = table.groupby("time")["count"]
        sizes = groups.size()
        if partly_blank and table.index.is_unique:  # in the wide layout, a blank is the mainland
            self.times.notes.append(
                f"rows with and without a {partly_blank[0]!r} are added up; if some are totals "
                "of the others, leave them out with where"
            )
        if sizes.nunique() > 1:
            self.times.notes.append(
                f"the sums are of unequal numbers of rows: {sizes.min()} on {sizes.idxmin()}, "
                f"but {sizes.max()} on {sizes.idxmax()}"
            )
        return groups.sum().where(groups.count() == sizes).reset_index()
