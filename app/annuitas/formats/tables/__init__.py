"""Mortality tables from files."""

from annuitas.engine.mortality.tables import MortalityTable
from annuitas.errors import InputError
from annuitas.formats.by_age.contents import read_contents
from annuitas.formats.by_age.series import (
    Contents,
    Series,
    choose_part,
    choose_sex,
    choose_year,
    find_rival,
    group_by_sex,
    list_parts,
)
from annuitas.formats.options import Reading, TableOptions
from annuitas.formats.tables.columns import pick_columns
from annuitas.formats.tables.rates import build_rates


def read_table(data: bytes, options: TableOptions) -> Reading[MortalityTable]:
    if options.per is not None and not 1 <= options.per <= 1e9:
        raise InputError("`per` must be from 1 to 1e9, such as 1000.", parameter="per")
    contents = read_contents(
        data,
        options,
        "table",
        lambda block, columns: pick_columns(block, columns, options.q_column),
        options.age_column,
    )
    series = _choose(contents, options)
    rates = {
        sex: build_rates(group, contents, options) for sex, group in group_by_sex(series).items()
    }
    base_year = contents.base_year if options.base_year is None else options.base_year
    if base_year is None and series[0].period and not contents.by_cohort:
        base_year = series[0].period.year
    table = MortalityTable(rates, base_year, contents.source)
    return Reading(table, contents.format, tuple(dict.fromkeys(contents.warnings)))


def _choose(contents: Contents, options: TableOptions) -> list[Series]:
    # The part comes first, so that its number means the same whatever else is asked.
    series = choose_part(contents.series, options.part)
    series = choose_year(series, options.year, contents.warnings)
    if options.sex is not None:
        series = choose_sex(series, options.sex, contents.warnings)
    if rival := find_rival(series):
        raise rival.first.error(
            f"The file holds several tables: {list_parts(contents.series)}. "
            "Choose one with `part`, by its number or words of its name.",
            "part",
        )
    return choose_sex(series, options.sex, contents.warnings)
