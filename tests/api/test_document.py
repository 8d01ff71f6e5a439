"""Walks the OpenAPI document, so that every route is held to the same conventions."""

import json
import re

import pytest

from annuitas.api.app import create_app
from tests.support.operations import OPERATIONS, example_requests, send
from tests.support.service import ROOT, serving


def test_the_committed_document_is_current():
    committed = json.loads((ROOT / "openapi" / "openapi.json").read_text())
    assert committed == create_app().openapi(), "Run: annuitas openapi > openapi/openapi.json"


@pytest.mark.parametrize("operation", OPERATIONS, ids=str)
def test_every_operation_is_described(operation):
    assert re.fullmatch(r"[a-z][A-Za-z]{2,29}", operation.spec["operationId"])
    assert operation.spec["tags"]
    assert operation.spec["summary"].endswith(".")
    assert [str(o) for o in OPERATIONS if o.id == operation.id] == [str(operation)]


@pytest.mark.parametrize("operation", OPERATIONS, ids=str)
def test_every_example_runs_as_it_stands(operation, sqlite_url):
    with serving(sqlite_url) as client:
        requests = example_requests(operation, client)
        assert requests
        for request in requests:
            response = send(client, request)
            assert response.is_success, response.text
            assert str(response.status_code) in operation.spec["responses"]


def test_the_docs_load_nothing_from_elsewhere(client):
    page = client.get("/docs").text
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(links) >= 2
    assert not re.search(r"https?://", page)
    assert all(client.get(link).status_code == 200 for link in links)
