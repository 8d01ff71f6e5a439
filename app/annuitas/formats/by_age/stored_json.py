"""The JSON in which the service itself gives a table or a scale."""

from annuitas.engine.mortality.tables import MAX_TABLE_AGE
from annuitas.formats.by_age.labels import SEXES, Age, Period
from annuitas.formats.by_age.series import Contents, Entry, Series
from annuitas.formats.by_age.soa import Subject
from annuitas.formats.decode.cells import tidy
from annuitas.formats.decode.dates import FIRST_YEAR, LAST_YEAR
from annuitas.formats.decode.document import Json

_MAX_AGES = MAX_TABLE_AGE + 1


def read_json(document: Json, subject: Subject) -> Contents:
    contents = Contents("JSON", [], tidy(document["source"].text().text) or None, per=1)
    if document["base_year"].value is not None:
        contents.base_year = document["base_year"].whole(FIRST_YEAR, LAST_YEAR)
    for name, rates in document["rates"].members().items():
        if name not in ("male", "female", "unisex"):
            raise rates.error("Rates are by sex: male, female or unisex.")
        if rates.value is None:
            continue
        found = _table(rates) if subject == "table" else _scale(rates)
        for one in found:
            one.sex = SEXES.exact(name)
        contents.series += found
    if not contents.series:
        raise document["rates"].error("There are no rates.")
    return contents


def _table(rates: Json) -> list[Series]:
    found = [Series([Entry(age, item.number()) for age, item in _by_age(rates, "q")], measure="q")]
    if rates["select"].value is not None:
        columns = enumerate(_columns(rates["select"], "q"))
        found += [Series(entries, duration=at, measure="q") for at, entries in columns]
    return found


def _scale(rates: Json) -> list[Series]:
    if rates["first_year"].value is None:
        return [Series([Entry(age, item.number()) for age, item in _by_age(rates, "rates")])]
    first_year = rates["first_year"].whole(FIRST_YEAR, LAST_YEAR)
    columns = enumerate(_columns(rates, "rates"), first_year)
    return [Series(entries, period=Period(year, str(year))) for year, entries in columns]


def _by_age(rates: Json, key: str) -> list[tuple[Age, Json]]:
    first_age = rates["first_age"].whole(0, MAX_TABLE_AGE)
    return [(Age(age), item) for age, item in enumerate(rates[key].items(_MAX_AGES), first_age)]


def _columns(rates: Json, key: str) -> list[list[Entry]]:
    columns: dict[int, list[Entry]] = {}
    for age, row in _by_age(rates, key):
        for at, item in enumerate(row.items(LAST_YEAR - FIRST_YEAR)):
            columns.setdefault(at, []).append(Entry(age, item.number()))
    return list(columns.values())
