"""What every route under /v1 does first: find the caller, check the query, read the body."""

from collections.abc import AsyncIterator, Callable, Coroutine
from functools import cached_property
from typing import Any

from fastapi import APIRouter
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from annuitas.api.accept import Deferred, accept_deferred
from annuitas.api.access import identify
from annuitas.api.work import quickly
from annuitas.errors import InputError, MalformedError, TooLargeError
from annuitas.formats.json_text import parse_json
from annuitas.schemas.validation import suggestion

MEGABYTE = 1_000_000
_LIMIT = "x-max-body-bytes"
_DEFAULT_LIMIT = 1 * MEGABYTE


def body_limit(size: int) -> dict[str, Any]:
    """A route's `openapi_extra`, which both states its limit and sets it."""
    return {_LIMIT: size}


def file_body(size: int, example: str) -> dict[str, Any]:
    """The `openapi_extra` of a route whose body is a file, which it reads for itself."""
    text = {"schema": {"type": "string"}, "examples": {"CSV": {"value": example}}}
    binary = {"schema": {"type": "string", "format": "binary"}}
    content = {"text/csv": text, "application/octet-stream": binary}
    return {"requestBody": {"required": True, "content": content}, **body_limit(size)}


def v1_router(tag: str, prefix: str = "/v1") -> APIRouter:
    return APIRouter(prefix=prefix, tags=[tag], route_class=_Route, strict_content_type=False)


async def stream_body(request: Request, limit: int) -> AsyncIterator[bytes]:
    declared, size = request.headers.get("content-length", ""), 0
    too_large = f"The body is over this route's limit of {limit / MEGABYTE:,.4g} MB. Split it."
    if declared.isascii() and declared.isdigit() and float(declared) > limit:
        raise TooLargeError(too_large)
    try:
        async for chunk in request.stream():
            size += len(chunk)
            if size > limit:
                raise TooLargeError(too_large)
            yield chunk
    except ClientDisconnect:
        raise MalformedError("The body was cut short.") from None


async def read_body(request: Request, limit: int) -> bytes:
    return b"".join([chunk async for chunk in stream_body(request, limit)])


class _ParsedRequest(Request):
    """Hands FastAPI a body that was read as JSON, whatever its Content-Type said."""

    def __init__(self, request: Request, raw: bytes) -> None:
        headers = [header for header in request.scope["headers"] if header[0] != b"content-type"]
        super().__init__({**request.scope, "headers": headers}, request.receive)
        self._raw, self._parsed = raw, parse_json(raw)

    async def body(self) -> bytes:
        return self._raw

    async def json(self) -> Any:
        return self._parsed


class _Route(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()
        limit = (self.openapi_extra or {}).get(_LIMIT, _DEFAULT_LIMIT)

        async def handle(request: Request) -> Response:
            request.state.caller = await quickly(lambda: identify(request))
            if request.scope["query_string"]:
                self._check_query(request)
            if self.body_field is not None:
                request = _ParsedRequest(request, await read_body(request, limit))
            try:
                return await handler(request)
            except Deferred as deferred:
                return await accept_deferred(request, self.path, deferred)

        return handle

    @cached_property
    def _query_names(self) -> list[str]:
        names = []
        for field in self.dependant.query_params:
            model = field.field_info.annotation
            if isinstance(model, type) and issubclass(model, BaseModel):
                names += [each.alias or name for name, each in model.model_fields.items()]
            else:
                names.append(field.alias)
        return names

    def _check_query(self, request: Request) -> None:
        """A misspelt or repeated parameter would otherwise be dropped in silence."""
        for name in request.query_params:
            if name not in self._query_names:
                hint = suggestion(name, self._query_names)
                raise InputError(f"This route has no such parameter.{hint}", parameter=name[:80])
            if len(request.query_params.getlist(name)) > 1:
                raise InputError("Give this parameter once.", parameter=name)
