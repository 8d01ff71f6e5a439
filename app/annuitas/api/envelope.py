"""Around every request: its id, security headers, a log line, metrics, and a last safety net."""

import logging
import os
import re
import time
from http import HTTPMethod

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from annuitas.api.metrics import count_request
from annuitas.api.problems import problem_response
from annuitas.errors import AnnuitasError
from annuitas.logs import log_request, request_id
from annuitas.schemas.answer import Problem

log = logging.getLogger(__name__)
_USABLE_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_METHODS = frozenset(method.value for method in HTTPMethod)
_ALWAYS = [(b"x-content-type-options", b"nosniff"), (b"referrer-policy", b"no-referrer")]
_FOR_DATA = [
    *_ALWAYS,
    (b"content-security-policy", b"default-src 'none'; frame-ancestors 'none'"),
    (b"cache-control", b"no-store"),
]
_PAGE_POLICY = (
    b"default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    b"object-src 'none'; base-uri 'none'; frame-ancestors 'none'; script-src 'self'"
)
_FOR_PAGES = [*_ALWAYS, (b"content-security-policy", _PAGE_POLICY), (b"x-frame-options", b"DENY")]
# Swagger UI is started by a script in its page.
_FOR_DOCS = [*_ALWAYS, (b"content-security-policy", _PAGE_POLICY + b" 'unsafe-inline'")]


def _security_headers(path: str) -> list[tuple[bytes, bytes]]:
    if path == "/" or path.startswith("/static/"):
        return _FOR_PAGES
    return _FOR_DOCS if path.startswith("/docs") else _FOR_DATA


class Envelope:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status, state = time.perf_counter(), 0, scope.setdefault("state", {})
        given = dict(scope["headers"]).get(b"x-request-id", b"")
        identifier = given.decode() if _USABLE_ID.fullmatch(given) else os.urandom(12).hex()
        request_id.set(identifier)

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                ours = _security_headers(scope["path"].removeprefix(scope.get("root_path", "")))
                message["headers"] = [
                    *message["headers"],
                    *ours,
                    (b"x-request-id", identifier.encode()),
                ]
            await send(message)

        try:
            await self._app(scope, receive, send_with_headers)
        except Exception:
            if status:
                raise  # too late for a problem: the server cuts the answer short, and logs why
            log.exception("The request failed.")
            fault = AnnuitasError(
                f"This is a fault in Annuitas. Report it with the id {identifier}."
            )
            await problem_response(Problem.of(fault))(scope, receive, send_with_headers)
        finally:
            # The route's pattern, never the path or the query: those are the caller's text.
            route = getattr(scope.get("route"), "path", "other")
            method = scope["method"] if scope["method"] in _METHODS else "other"
            seconds, key_id = time.perf_counter() - started, state.get("key_id")
            count_request(method, route, status, seconds)
            log_request(identifier, method, route, status, seconds, key_id)
