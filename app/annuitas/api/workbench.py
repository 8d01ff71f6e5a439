"""The workbench's files. They hold no data, so they need no key."""

import gzip
import hashlib
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, Request, Response

from annuitas.errors import NotFoundError

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).parents[1] / "web"
# Not left to `mimetypes`: a machine's own list may call a module text/plain, which browsers refuse.
_MEDIA = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_REVALIDATE, _FOREVER = "no-cache", "public, max-age=31536000, immutable"


@dataclass(frozen=True, slots=True)
class _File:
    content: bytes
    gzipped: bytes
    media: str
    tag: str

    @staticmethod
    def of(content: bytes, suffix: str) -> "_File":
        tag = f'W/"{hashlib.sha256(content).hexdigest()[:20]}"'
        return _File(content, gzip.compress(content, 6, mtime=0), _MEDIA[suffix], tag)

    def response(self, request: Request, caching: str) -> Response:
        headers = {"ETag": self.tag, "Cache-Control": caching, "Vary": "Accept-Encoding"}
        if self.tag in request.headers.get("if-none-match", ""):
            return Response(status_code=304, headers=headers)
        if _takes_gzip(request):
            return Response(self.gzipped, 200, headers | {"Content-Encoding": "gzip"}, self.media)
        return Response(self.content, 200, headers, self.media)


def _takes_gzip(request: Request) -> bool:
    wishes = request.headers.get("accept-encoding", "").lower().replace(" ", "").split(",")
    return any(w.split(";")[0] == "gzip" and w.rstrip("0.") != "gzip;q=" for w in wishes)


@cache
def _plotly_name() -> str:
    return f"plotly-{version('plotly')}.min.js"


@cache
def _plotly() -> _File:
    """Found without importing the package, which is slow and large."""
    package = find_spec("plotly")
    assert package is not None
    assert package.origin is not None
    script = Path(package.origin).with_name("package_data") / "plotly.min.js"
    return _File.of(script.read_bytes(), ".js")


@cache
def _own_files() -> dict[str, _File]:
    """By name. A request's path is only ever a key here, and never reaches the disk."""
    return {
        path.relative_to(_FOLDER).as_posix(): _File.of(
            path.read_bytes().replace(b"{{plotly}}", _plotly_name().encode()), path.suffix
        )
        for path in _FOLDER.rglob("*")
        if path.suffix in _MEDIA
    }


@router.api_route("/", methods=["GET", "HEAD"])
def page(request: Request) -> Response:
    return _own_files()["index.html"].response(request, _REVALIDATE)


@router.api_route("/static/{name:path}", methods=["GET", "HEAD"])
def static_file(name: str, request: Request) -> Response:
    if name == _plotly_name():
        return _plotly().response(request, _FOREVER)
    if name not in _own_files():
        raise NotFoundError("The workbench has no such file. Load the page again.")
    return _own_files()[name].response(request, _REVALIDATE)
