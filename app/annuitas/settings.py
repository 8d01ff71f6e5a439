"""Every setting, each read from the variable ANNUITAS_ and its name in capitals."""

import ipaddress
import os
from typing import Any

import platformdirs
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from annuitas.errors import Fault, InputError

PREFIX = "ANNUITAS_"


def _embedded_database() -> str:
    return f"sqlite:///{platformdirs.user_data_path('annuitas') / 'annuitas.sqlite'}"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    database_url: str = Field(default_factory=_embedded_database, repr=False)
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    workers: int = Field(default=1, ge=1, le=256)
    no_auth: bool = False
    simulation_threads: int = Field(default=min(os.cpu_count() or 1, 4), ge=1, le=256)
    simulation_queue: int = Field(default=16, ge=0, le=10_000)


def read_settings(**options: Any) -> Settings:
    """From the environment, under any `options` that are not None."""
    try:
        return Settings(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        faults = [
            Fault(f"{fault['msg']}.", parameter=PREFIX + str(fault["loc"][0]).upper())
            for fault in error.errors()
        ]
        raise InputError.of(faults) from None


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False
