import re
from importlib.metadata import version

import pytest

from tests.support.service import bearer, refusal, serving

PLOTLY = f"static/plotly-{version('plotly')}.min.js"


def test_the_page_and_all_that_it_names_need_no_key(sqlite_url):
    with serving(sqlite_url) as client:
        bearer(client, "acme")
        page = client.get("/")
        assert page.headers["content-type"] == "text/html; charset=utf-8"
        assert page.headers["content-security-policy"].endswith("script-src 'self'")
        named = re.findall(r'"(static/[^"]+)"', page.text)
        assert {PLOTLY, "static/main.js"} < set(named)
        assert all(client.get(f"/{path}").status_code == 200 for path in named)


@pytest.mark.parametrize("path", ["/", "/static/main.js"])
def test_own_files_are_revalidated_so_that_an_upgrade_shows(client, path):
    first = client.get(path)
    assert first.headers["cache-control"] == "no-cache"
    assert client.get(path, headers={"If-None-Match": first.headers["etag"]}).status_code == 304
    assert client.get(path, headers={"If-None-Match": 'W/"older"'}).content == first.content


def test_plotly_is_kept_for_good_and_gzipped_for_those_who_take_it(client):
    packed = client.get(f"/{PLOTLY}", headers={"Accept-Encoding": "br, gzip;q=0.5"})
    assert packed.headers["content-encoding"] == "gzip"
    assert "immutable" in packed.headers["cache-control"]
    for wish in ("identity", "gzip;q=0"):
        plain = client.get(f"/{PLOTLY}", headers={"Accept-Encoding": wish})
        assert "content-encoding" not in plain.headers
        assert plain.content == packed.content


@pytest.mark.parametrize("name", ["", "core", "%2e%2e/version.py", "plotly-0.1.min.js", "%00"])
def test_no_other_file_is_served(client, name):
    refusal(client.get(f"/static/{name}"), 404)
