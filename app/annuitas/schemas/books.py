"""Books of policies."""

from annuitas.schemas.basis import BasisOrName, Dated


class Valuation(Dated):
    basis: BasisOrName
