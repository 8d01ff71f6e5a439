"""Against a feed of the test's own, on loopback."""

import threading
import time
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from annuitas.cli import treasury
from tests.support.service import ok, serving

NOMINAL, REAL = "daily_treasury_yield_curve", "daily_treasury_real_yield_curve"


def feed_of(series, year):
    tag, rate = ("TC", "2.05") if series == REAL else ("BC", "4.41")
    entry = (
        f"<entry><content><m:properties><d:NEW_DATE>{year}-11-02T00:00:00</d:NEW_DATE>"
        f"<d:{tag}_10YEAR>{rate}</d:{tag}_10YEAR></m:properties></content></entry>"
    )
    return f'<feed xmlns:d="urn:d" xmlns:m="urn:m">{entry * (year < 2028)}</feed>'.encode()


class Feed(BaseHTTPRequestHandler):
    def do_GET(self):
        query = parse_qs(urlsplit(self.path).query)
        asked = query["data"][0], int(query["field_tdr_date_value"][0])
        self.server.asked.append(asked)
        trouble = (self.server.trouble.get(asked) or [None]).pop(0)
        if trouble == "hang":
            time.sleep(0.6)
            return
        body = trouble if isinstance(trouble, bytes) else feed_of(*asked)
        self.send_response(trouble if isinstance(trouble, int) else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:40] if trouble == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def feed(monkeypatch):
    monkeypatch.setattr(treasury, "today", lambda: date(2028, 1, 1))
    monkeypatch.setattr(treasury, "RETRY_WAITS", (0, 0, 0))
    monkeypatch.setattr(treasury, "TIMEOUT_SECONDS", 0.5)
    with ThreadingHTTPServer(("127.0.0.1", 0), Feed) as server:
        server.asked, server.trouble = [], {}
        server.url = f"http://127.0.0.1:{server.server_port}/xml"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def stored(url):
    with serving(url) as client:
        curves = [ok(client.get(f"/v1/yield-curves/us-treasury{end}")) for end in ("", "-real")]
    return [(curve["version"], curve["date"], curve["points"][-1]["rate"]) for curve in curves]


def test_both_curves_are_brought_up_to_date_through_passing_faults(annuitas, feed, sqlite_url):
    feed.trouble[NOMINAL, 2027] = [503, "hang", "cut"]
    assert annuitas("sync-treasury", "--url", feed.url).status == 0
    assert set(feed.asked) == {(s, year) for s in (NOMINAL, REAL) for year in (2026, 2027, 2028)}
    assert stored(sqlite_url) == [(2, "2027-11-02", 0.0441), (2, "2027-11-02", 0.0205)]

    feed.asked.clear()
    assert annuitas("sync-treasury", "--url", feed.url).err.count("Unchanged") == 2
    assert min(year for _, year in feed.asked) == 2027
    annuitas("sync-treasury", "--url", feed.url, "--from-year", 2002)
    assert (NOMINAL, 2002) in feed.asked
    assert (REAL, 2002) not in feed.asked


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        ([500] * 4, "answered 500"),
        ([404], "answered 404"),
        ([b"<html><body>Down for maintenance</body></html>"], "2027"),
        ([feed_of(NOMINAL, 2027)], "nominal yields"),
        ([feed_of(REAL, 2028)], "no entries"),
    ],
)
def test_a_failure_stores_nothing(annuitas, feed, sqlite_url, trouble, cause):
    feed.trouble[REAL, 2027] = list(trouble)
    ran = annuitas("sync-treasury", "--url", feed.url)
    assert ran.status == 1
    assert cause in ran.err
    assert [version for version, _, _ in stored(sqlite_url)] == [1, 1]
