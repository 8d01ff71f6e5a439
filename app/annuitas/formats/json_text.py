"""JSON bytes to values."""

import json
import re
from typing import Any

import jiter

from annuitas.errors import MalformedError

_PLACE = re.compile(r" at line (\d+) column (\d+)$")


def parse_json(data: bytes) -> Any:
    """NaN passes, so that validation can name its field. A repeated key does not."""
    try:
        encoding = json.detect_encoding(data)
        if encoding != "utf-8":  # as Windows saves it: with a mark, or in UTF-16
            data = data.decode(encoding).encode()
        return jiter.from_json(data, allow_inf_nan=True, catch_duplicate_keys=True)
    except ValueError as error:
        cause = _PLACE.sub("", str(error))[:200]
        if cause.startswith("recursion limit"):
            cause = "it is nested too deeply"
        place = _PLACE.search(str(error))
        line, column = map(int, place.groups()) if place else (None, None)
        raise MalformedError(
            f"This is not valid JSON: {cause}.", line=line, column=column
        ) from None
