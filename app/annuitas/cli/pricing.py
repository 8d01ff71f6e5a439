"""Pricing from a terminal."""

from pathlib import Path
from typing import Annotated

import typer

from annuitas.cli.shared import open_catalog, read_input

MAX_REQUEST_BYTES = 1_000_000


def price(
    file: Annotated[Path, typer.Argument(help="A price request in JSON; - is standard input.")],
    org: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Also use this organisation's stored data, such as default's."
        ),
    ] = None,
) -> None:
    """Price one annuity, as POST /v1/price does, with no server."""
    from annuitas.formats.json_text import parse_json
    from annuitas.schemas.pricing import PriceRequest
    from annuitas.schemas.validation import validate
    from annuitas.services import pricing

    request = validate(PriceRequest, parse_json(read_input(file, MAX_REQUEST_BYTES)))
    with open_catalog(org) as catalog:
        print(pricing.price(request, catalog).model_dump_json(indent=2))
