"""Finds a sheet's headings: its named columns, and the columns of incomes beside them."""

from dataclasses import dataclass
from typing import NamedTuple

from annuitas.formats.decode.blocks import MAX_HEADING_ROWS, no_data, spread
from annuitas.formats.decode.cells import MAX_TITLE_ROWS, Row, Sheet, quoted
from annuitas.formats.market.labels import COLUMNS, Facts, facts_in_heading


class Incomes(NamedTuple):
    """The columns that give a row one quote: one, or a monthly beside an annual."""

    facts: Facts
    columns: dict[object, int]  # by period; None where the heading names none


@dataclass(frozen=True, slots=True)
class Layout:
    start: int  # the index of the first row of headings
    headings: list[Row]
    names: Row  # the one of them that names the columns
    named: dict[str, int]
    incomes: list[Incomes]
    unknown: dict[int, str]
    first_name: str  # by which to know the headings when they are repeated


def find_layout(sheet: Sheet) -> Layout:
    for index in range(min(len(sheet.rows), MAX_TITLE_ROWS)):
        if layout := layout_at(sheet, index):
            return layout
    widest = max(sheet.rows[:MAX_TITLE_ROWS], key=lambda row: len(row.filled))
    raise no_data(
        sheet,
        widest,
        "No heading of incomes was found. Name a column monthly_income or annual_income, or put "
        "age first and sexes or guarantee periods across.",
    )


def layout_at(sheet: Sheet, index: int, earliest: int = 0) -> Layout | None:
    """The layout whose columns that row names. Headings may go on above and below it."""
    rows, names = sheet.rows, sheet.rows[index]
    found = COLUMNS.columns(names.cells)
    taken = {column for columns in found.values() for column in columns}
    if not found and "income" not in names.text.lower():
        return None

    def is_heading(row: Row) -> bool:
        return not any(map(row.at, taken or [0])) and None not in map(facts_in_heading, row.filled)

    start, end = index, index + 1
    if found:
        while start > max(earliest, index - MAX_HEADING_ROWS) and is_heading(rows[start - 1]):
            start -= 1
        while end < min(len(rows), index + MAX_HEADING_ROWS) and is_heading(rows[end]):
            end += 1
    headings = rows[start:end]
    width = max(len(row.cells) for row in headings)
    layers = [*(spread(row, width) for row in headings[:-1]), headings[-1].cells + [""] * width]
    texts = {
        column: " ".join(layer[column] for layer in layers).strip()
        for column in range(width)
        if column not in taken and any(row.at(column) for row in headings)
    }
    known = {c: facts for c, text in texts.items() if (facts := facts_in_heading(text)) is not None}
    if not known or (not found and _is_title(rows[index : index + 2], known)):
        return None
    for name, columns in found.items():
        if len(columns) > 1:
            raise sheet.cell(names, columns[1]).error(f"Two columns give {name}. Keep one.")
    named = {name: columns[0] for name, columns in found.items()}
    unknown = {column: text for column, text in texts.items() if column not in known}
    incomes = _grouped(sheet, names, known, named)
    return Layout(start, headings, names, named, incomes, unknown, names.at(min(taken or known)))


def _is_title(rows: list[Row], known: dict[int, Facts]) -> bool:
    """A line such as "Monthly income" heads a column only if figures follow it."""
    return len(rows) < 2 or not any(rows[1].at(column)[-1:].isdigit() for column in known)


def _grouped(
    sheet: Sheet, names: Row, known: dict[int, Facts], named: dict[str, int]
) -> list[Incomes]:
    groups: dict[object, Incomes] = {}
    for column, said in known.items():
        facts = {name: value for name, value in said.items() if name != "income"}
        group = groups.setdefault(frozenset(facts.items()), Incomes(facts, {}))
        periods = {said.get("income"), *group.columns}
        cell = sheet.cell(names, column)
        if group.columns and (None in periods or len(periods) == len(group.columns)):
            raise cell.error(
                f"This column and column {min(group.columns.values()) + 1} give the same income. "
                "Keep one, or say in their headings how they differ."
            )
        if clash := facts.keys() & named.keys():
            raise cell.error(
                f"The heading {quoted(cell.text)} gives {min(clash)}, which also has a column. "
                "Keep one."
            )
        group.columns[said.get("income")] = column
    return list(groups.values())
