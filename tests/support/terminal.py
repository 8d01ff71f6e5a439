"""Runs a command in this process, which spares a second of imports each time."""

from typing import NamedTuple

import pytest

from annuitas.cli import main


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def annuitas(monkeypatch, capsys, sqlite_url):
    monkeypatch.setenv("ANNUITAS_DATABASE_URL", sqlite_url)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["annuitas", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Ran(stopped.value.code, *capsys.readouterr())

    return run
