"""Schemathesis on every operation: no 500, and no answer outside the document."""

import os

import pytest
import schemathesis
from hypothesis import settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.support.operations import DOCUMENT
from tests.support.service import Server

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
# CI runs a few cases for each operation; set FUZZ_CASES for a longer search.
CASES = int(os.environ.get("FUZZ_CASES", 8))
CONFIG = {
    "phases": {"coverage": {"enabled": False}},
    "generation": {"with-security-parameters": False},
}
schema = schemathesis.openapi.from_dict(DOCUMENT, config=schemathesis.Config.from_dict(CONFIG))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzzing")
    with Server(f"sqlite:///{folder}/db.sqlite", folder, job_workers=0) as server:
        yield server


@schema.parametrize()
@settings(max_examples=CASES)
def test_generated_requests(case, server):
    case.call_and_validate(base_url=server.url, checks=CHECKS, timeout=120)
