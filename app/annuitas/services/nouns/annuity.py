"""The four nouns together: an annuity, and the sale of it."""

from annuitas.engine.pricing.annuity import Annuity, Price, Sale
from annuitas.errors import InputError
from annuitas.schemas.pricing import AnnuityRequest, Terms
from annuitas.services.ledger import Ledger
from annuitas.services.nouns.basis import Settled, basis_of
from annuitas.services.nouns.contract import contract_of
from annuitas.services.nouns.interest import curve_of
from annuitas.services.nouns.lives import lives_of, warn_of_closing


def annuity_of(ledger: Ledger, request: AnnuityRequest) -> tuple[Annuity, Sale, Settled]:
    if request.purchase_date is not None:
        if request.purchase_date < ledger.valuation_date:
            raise InputError(
                f"This is before the valuation date, {ledger.valuation_date}. To price an earlier "
                "purchase, set valuation_date to that day.",
                "/purchase_date",
            )
        ledger.purchase_date = request.purchase_date
    basis = basis_of(ledger, request.basis)
    lives = lives_of(ledger, request.lives, basis)
    contract = contract_of(ledger, request.contract, len(request.lives))
    sale = Sale(request.premium, request.annual_income, basis.loads)
    return Annuity(lives, contract, curve_of(ledger, basis)), sale, basis


def priced(ledger: Ledger, request: AnnuityRequest) -> tuple[Annuity, Price, Settled]:
    """The request's annuity with both its amounts: as offered, or the missing one priced."""
    annuity, sale, basis = annuity_of(ledger, request)
    try:
        price = annuity.price(sale)
    except InputError as error:
        raise at_given_age(error, request) from None
    warn_of_closing(ledger, price.value.closed_share)
    return annuity, price, basis


def at_given_age(error: InputError, terms: Terms) -> InputError:
    """The engine knows only ages; point at the birth date where that is what was sent."""
    fault = error.faults[0]
    for index, life in enumerate(terms.lives):
        if life.birth_date is not None and fault.pointer == f"/lives/{index}/age":
            return InputError(fault.detail, f"/lives/{index}/birth_date")
    return error
