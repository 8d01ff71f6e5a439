"""Logs: one JSON object a line on standard error, with no birth date or key in any."""

import json
import logging
import re
import sys
import time
from contextvars import ContextVar
from functools import lru_cache

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
# Our own messages hold neither, but an exception's text may quote what was sent.
_PRIVATE = re.compile(r"\d{4}-\d\d-\d\d|date\(\d+, \d+, \d+\)|annuitas_[0-9a-f]{12}_\w+")
_access_log = logging.getLogger("annuitas.access")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": _timestamp(record.created),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _PRIVATE.sub("[redacted]", record.getMessage()),
            "request_id": request_id.get(),
        }
        if record.exc_info:
            entry["exception"] = _PRIVATE.sub("[redacted]", self.formatException(record.exc_info))
        return json.dumps(entry)


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(handlers=[handler], level=max(logging.WARNING, _number(level)), force=True)
    logging.getLogger("annuitas").setLevel(_number(level))
    logging.captureWarnings(True)


def log_request(
    request: str, method: str, route: str, status: int, seconds: float, key_id: str | None
) -> None:
    """No argument may need escaping. A LogRecord would take a tenth of a price's time."""
    if _access_log.isEnabledFor(logging.INFO):
        key = "null" if key_id is None else f'"{key_id}"'
        sys.stderr.write(
            f'{{"time": "{_timestamp(time.time())}", "level": "info", "logger": "annuitas.access", '
            f'"message": "request", "request_id": "{request}", "method": "{method}", '
            f'"route": "{route}", "status": {status}, "seconds": {seconds:.6f}, "key_id": {key}}}\n'
        )


def _number(level: str) -> int:
    return logging.getLevelNamesMapping()[level.upper()]


def _timestamp(moment: float) -> str:
    return f"{_whole_second(int(moment))}.{int(moment % 1 * 1000):03}Z"


@lru_cache(maxsize=1)
def _whole_second(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(second))
