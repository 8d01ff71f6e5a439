"""What the routes of quotes and jobs share."""

from fastapi import Path


def record_id(description: str) -> object:
    """The format is stated and not enforced: text that is no UUID names nothing, so is a 404."""
    return Path(alias="id", description=description, json_schema_extra={"format": "uuid"})
