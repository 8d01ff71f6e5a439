"""A process's way into the database, and each organisation's part of it."""

from dataclasses import dataclass

from annuitas.store.catalog import Catalog
from annuitas.store.database import Database
from annuitas.store.fresh import Fresh
from annuitas.store.jobs import Jobs
from annuitas.store.keys import Keys
from annuitas.store.market import MarketQuotes
from annuitas.store.owner import Owner
from annuitas.store.quotes import Quotes
from annuitas.store.references import References


@dataclass(frozen=True, slots=True)
class Holdings:
    """All that one organisation has stored, and nothing of any other's."""

    references: References
    quotes: Quotes
    market: MarketQuotes
    jobs: Jobs

    def catalog(self) -> Catalog:
        return self.references.catalog()


class Store:
    def __init__(self, url: str) -> None:
        self.database = Database(url)
        self.keys = Keys(self.database)
        self._catalogs: Fresh[tuple[int, Catalog]] = Fresh()
        self._holdings: dict[int, Holdings] = {}

    def holdings(self, organisation_id: int) -> Holdings:
        if organisation_id not in self._holdings:
            owner = Owner(self.database, organisation_id)
            self._holdings[organisation_id] = Holdings(
                References(owner, self._catalogs), Quotes(owner), MarketQuotes(owner), Jobs(owner)
            )
        return self._holdings[organisation_id]

    def close(self) -> None:
        self.database.close()
