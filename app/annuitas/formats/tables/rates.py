"""One sex's series to checked probabilities: units, survivors, and select rates."""

from decimal import Decimal
from itertools import pairwise

import numpy as np

from annuitas.engine.mortality.tables import Rates, SelectRates
from annuitas.formats.by_age.columns import is_radix
from annuitas.formats.by_age.series import Contents, Entry, Series, ages_left_out, by_single_age
from annuitas.formats.decode.cells import Cell, quoted
from annuitas.formats.decode.numbers import (
    EXACT,
    detect_decimal_mark,
    divided,
    is_missing,
    parse_number,
    read_number,
    signed_unit,
)
from annuitas.formats.options import Notice, TableOptions


def build_rates(group: list[Series], contents: Contents, options: TableOptions) -> Rates:
    select = sorted(
        (one for one in group if one.duration is not None), key=lambda one: one.duration or 0
    )
    ultimates = [one for one in group if one.duration is None]
    if not ultimates:
        raise select[0].first.error("These select rates have no ultimate rates to follow them.")
    if len(ultimates) > 1:
        raise ultimates[1].first.error(
            "Some rates have a year and some have none. Give `year`.", "year"
        )
    ultimate = ultimates[0]
    entries = by_single_age(ultimate)
    select_entries = _select_entries(select, contents.warnings)
    if _holds_survivors(ultimate, entries, contents, options):
        if select:
            raise ultimate.first.error("A select table must give q(x), not survivors.")
        q = _from_survivors(entries, options)
    else:
        cells = [entry.cell for entry in entries] + list(select_entries.values())
        q = _probabilities(cells, ultimate, contents, options)
    first_age = entries[0].age.years
    if not select:
        rates = Rates(first_age, np.array(q))
        contents.warnings += ages_left_out(ultimate)
    else:
        chosen = _select_rates(select_entries, q[len(entries) :], first_age)
        rates = Rates(first_age, np.array(q[: len(entries)]), chosen)
    contents.warnings += _doubts(rates, entries[-1], str(ultimate.sex))
    return rates


def _holds_survivors(
    series: Series, entries: list[Entry], contents: Contents, options: TableOptions
) -> bool:
    """By its heading, or, where that is silent, by falling steadily from a radix."""
    if series.measure != "rate" or contents.per or options.per or len(entries) < 3:
        return series.measure == "l"
    if not is_radix(entries[0].cell.text):
        return False
    cells = [entry.cell for entry in entries]
    mark = detect_decimal_mark(cells, options.decimal, "thousands")
    numbers = [parse_number(cell.text, mark) for cell in cells]
    values = [number.value for number in numbers if number]
    falling = all(before >= after for before, after in pairwise(values))
    if len(values) < len(cells) or not falling or values[0] == values[-1]:
        return False
    detail = f"The values fall from {values[0]:f}, so they were read as survivors, l(x)."
    contents.warnings.append(Notice("read_as_survivors", detail))
    return True


def _from_survivors(entries: list[Entry], options: TableOptions) -> list[float]:
    cells = [entry.cell for entry in entries]
    mark = detect_decimal_mark(cells, options.decimal, "thousands")
    alive = [read_number(cell, mark).value for cell in cells]
    for cell, before, after in zip(cells, [alive[0], *alive], alive, strict=False):
        if not 0 <= after <= before:
            raise cell.error(
                f"Survivors cannot rise or be negative, but {before:g} is followed by {after:g}. "
                "If the marks in them were misread, give `decimal`.",
                "decimal",
            )
    if entries[-1].age.open:
        alive.append(Decimal(0))
    q = [
        float(EXACT.divide(EXACT.subtract(before, after), before))
        for before, after in pairwise(alive)
        if before
    ]
    if not q:
        raise cells[0].error("Survivors are needed at two ages at least, starting above 0.")
    return q


def _probabilities(
    cells: list[Cell], series: Series, contents: Contents, options: TableOptions
) -> list[float]:
    stated = options.per or contents.per or series.per or 1
    # Per thousand, 1,000 may be a thousand; it is not if every value has such a mark.
    whole = stated >= 1000 and any(cell.text.isdecimal() for cell in cells)
    mark = detect_decimal_mark(cells, options.decimal, None if whole else "decimal")
    numbers = [read_number(cell, mark) for cell in cells]
    signed = signed_unit(cells, numbers)
    fixed = signed or contents.per
    if (
        options.per
        and fixed
        and options.per != fixed
        and (signed or all(number.value <= 1 for number in numbers))
    ):
        raise cells[0].error(
            f"The file's rates are per {fixed}, but `per` is {options.per:g}. Leave it out.", "per"
        )
    per = signed or stated
    if not (fixed or options.per) and per > 1 and all(number.value <= 1 for number in numbers):
        raise cells[0].error(
            f"The file speaks of rates per {per:,}, but none is over 1. Give `per`: {per}, or 1 "
            "if they are decimals.",
            "per",
        )
    for cell, number in zip(cells, numbers, strict=True):
        if number.value < 0:
            raise cell.error(f"A probability cannot be negative, as {quoted(cell.text)} is.")
        if number.value > Decimal(per):
            raise cell.error(
                f"{quoted(cell.text)} is over {per:g}, so it is no probability. Correct it, or "
                "give `per`: 1000 for rates per thousand, 100 for percent.",
                "per",
            )
    if series.measure == "p":
        return [divided(EXACT.subtract(Decimal(per), number.value), per) for number in numbers]
    return [divided(number.value, per) for number in numbers]


def _select_entries(select: list[Series], warnings: list[Notice]) -> dict[tuple[int, int], Cell]:
    """Cells by age at selection and years since. Each row runs unbroken from its first year."""
    if not select:
        return {}
    start = select[0].duration or 0
    ages = [entry.age.years for entry in by_single_age(select[0])]
    cells: dict[tuple[int, int], Cell] = {}
    for years, series in enumerate(select):
        if start > 1 or series.duration != start + years:
            raise series.first.error("Select durations must start at 0 or 1, and leave none out.")
        for age, cell in series.entries:
            if is_missing(cell.text):
                continue
            if age.years < ages[0]:
                detail = (
                    f"Select rates below age {ages[0]} lack their first year and were left out."
                )
                warnings.append(Notice("ages_left_out", detail))
            elif (age.years, years) in cells:
                raise cell.error(f"Age {age.years} has two select rates for this duration.")
            elif years and (age.years, years - 1) not in cells:
                raise cell.error(f"Age {age.years} has no select rate for the year before this.")
            else:
                cells[age.years, years] = cell
    return cells


def _select_rates(
    cells: dict[tuple[int, int], Cell], q: list[float], first_ultimate_age: int
) -> SelectRates:
    (first_age, _), (last_age, _) = min(cells), max(cells)
    grid = np.full((last_age - first_age + 1, max(years for _, years in cells) + 1), np.nan)
    for ((age, years), cell), value in zip(cells.items(), q, strict=True):
        grid[age - first_age, years] = value
        if (age, years + 1) not in cells and age + years + 1 < first_ultimate_age:
            raise cell.error(
                f"The select rates of age {age} end at age {age + years}, and the ultimate rates "
                f"begin only at {first_ultimate_age}."
            )
    return SelectRates(first_age, grid)


def _doubts(rates: Rates, last: Entry, sex: str) -> list[Notice]:
    """What is valid, but unlike a whole table of human mortality."""
    doubts = []
    ages = np.arange(rates.first_age, rates.last_age + 1)
    if last.age.open and last.age.years < 110 and rates.q[-1] == 1:
        detail = f"The last row is for {last.age.years} and over: all who reach it die that year."
        doubts.append(Notice("open_age_group", detail))
    if rates.last_age < 95 and rates.q[-1] < 1:
        detail = f"The {sex} rates end at age {rates.last_age}. Check that the file is whole."
        doubts.append(Notice("ends_early", detail))
    young, old = rates.q[(ages >= 10) & (ages <= 50)], rates.q[ages >= 85]
    if (young.size and np.median(young) > 0.05) or (old.size and np.median(old) < 0.02):
        detail = f"The {sex} rates are far from those of human lives. Check the column and `per`."
        doubts.append(Notice("implausible_rates", detail))
    certain = np.flatnonzero(rates.q == 1)
    if certain.size and (rates.q[certain[0] :] < 1).any():
        detail = f"The {sex} q is 1 at age {ages[certain[0]]}, so no life reaches the later rates."
        doubts.append(Notice("implausible_rates", detail))
    return doubts
