"""The four nouns together: an annuity, and the sale of it."""

from annuitas.engine.pricing.annuity import Annuity, Price, Sale
from annuitas.errors import InputError
from annuitas.schemas.pricing import AnnuityRequest
from annuitas.services.ledger import Ledger
from annuitas.services.nouns.basis import Settled, basis_of
from annuitas.services.nouns.contract import contract_of
from annuitas.services.nouns.interest import curve_of
from annuitas.services.nouns.lives import at_given_age, lives_of, warn_of_closing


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
        raise at_given_age(error, request.lives) from None
    warn_of_closing(ledger, price.value.closed_share)
    return annuity, price, basis
