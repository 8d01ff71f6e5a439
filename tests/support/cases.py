"""The requests in tests/reference, each with figures from a publication or another method.

A check's `status` is `reproduces`; `erratum`, where the print is wrong; `underspecified`, where
the text lacks an input; or `derived`, where the figure is printed nowhere.
"""

import json
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "reference"


def reference_cases():
    for path in sorted(FOLDER.glob("*.json")):
        document = json.loads(path.read_text())
        for case in document["cases"]:
            yield {**case, "file": path.stem, "publication": document["publication"]}


def at_pointer(document, pointer):
    for part in pointer.split("/")[1:]:
        document = document[int(part) if isinstance(document, list) else part]
    return document
