"""What quotes and jobs share: a UUID, and a place in a list that runs newest first."""

import uuid
from datetime import datetime
from typing import Protocol

from annuitas.errors import NotFoundError
from annuitas.schemas.quotes import moment_of


class Record(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def created_at(self) -> datetime: ...


def checked_id(text: str, missing: NotFoundError) -> str:
    try:
        return str(uuid.UUID(text))
    except ValueError:
        raise missing from None


def position_text(record: Record) -> str:
    return f"{record.created_at.isoformat()} {record.id}"


def position_of(text: str) -> tuple[datetime, str]:
    moment, record_id = text.split(" ")
    return moment_of(moment), record_id
