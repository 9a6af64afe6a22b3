"""Run files and studies as data frames."""

from __future__ import annotations

import json
import os
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from mixfleet._command import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

APPLICATION_ID = 0x4D58464C
NEWEST_FORMAT = 4


def _table(name: str) -> cached_property[DataFrame]:
    return cached_property(lambda run: run.query(f"SELECT * FROM {name}"))


@dataclass(frozen=True)
class Run:
    """A run file's tables, each read when it is first used. The file is never changed.

    A cancelled request has a vehicle too, so pick the rides in `trips` by `outcome == "served"`. A file of an earlier
    format lacks the later columns.
    """

    path: Path

    steps = _table("steps")
    trips = _table("trips")
    moves = _table("moves")
    zones = _table("zones")
    places = _table("places")

    def query(self, sql: str, *parameters: str | float) -> DataFrame:
        import pandas

        with closing(_open(self.path)) as database:
            return pandas.read_sql_query(sql, database, params=parameters)

    @cached_property
    def measures(self) -> dict[str, float]:
        table = self.query("SELECT * FROM measures")
        return dict(zip(table["name"], table["value"].tolist(), strict=True))


@dataclass(frozen=True)
class Study:
    runs: DataFrame
    """A row for each run."""
    summary: DataFrame
    """A row for each combination of settings and measure, with its interval."""


def _open(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)


def read_run(path: str | os.PathLike[str]) -> Run:
    """Reads the tables as they are stored. `mixfleet replay` checks a file against its hashes."""
    file = Path(path).resolve()
    if not file.is_file():
        raise InputError(f"There is no run file at {path}. Check the path.")
    try:
        with closing(_open(file)) as database:

            def number(sql: str) -> int:
                return int(database.execute(sql).fetchone()[0])

            if number("PRAGMA application_id") != APPLICATION_ID:
                raise InputError(f"{path} is not a run file. Give one that mixfleet run wrote.")
            if number("PRAGMA user_version") > NEWEST_FORMAT:
                raise InputError(f"{path} is of a newer format than this package reads. Upgrade the package.")
            has_steps = number("SELECT count(*) FROM sqlite_master WHERE name = 'steps'")
            has_ended = number("SELECT count(*) FROM events WHERE type = 'RunEnded'")
            played = number("SELECT count(*) FROM events WHERE type = 'StepEnded'")
            if not has_steps or (has_ended and number("SELECT count(*) FROM steps") < played):
                raise InputError(f"The tables of {path} lack steps. Fill them with: mixfleet replay {path} --rebuild")
    except sqlite3.Error as error:
        raise InputError(f"Cannot read {path}: {error}. To see what is left, run: mixfleet replay {path}") from None
    return Run(file)


def read_study(folder: str | os.PathLike[str]) -> Study:
    """Reads the folder that `mixfleet sweep` wrote."""
    return Study(*(_read_csv(Path(folder) / name) for name in ("runs.csv", "summary.csv")))


def read_advice(folder: str | os.PathLike[str]) -> DataFrame:
    """A row for each number of AVs that `mixfleet size` tried."""
    import pandas

    path = Path(folder) / "advice.json"
    if not path.is_file():
        raise InputError(f"There is no {path}. Give the folder of a finished mixfleet size.")
    return pandas.DataFrame(json.loads(path.read_text(encoding="utf-8"))["options"])


def _read_csv(path: Path) -> DataFrame:
    import pandas

    if not path.is_file():
        raise InputError(f"There is no {path}. Give the folder of a finished mixfleet sweep.")
    texts = ["scenario", "currency", "grid", "measure", "stateHash", "run", "baselineRun", "error"]
    table = pandas.read_csv(
        path, encoding="utf-8-sig", dtype=dict.fromkeys(texts, str), keep_default_na=False, na_values=[""]
    )
    # Text that a spreadsheet would take for a formula was written with an apostrophe in front.
    return table.replace(r"^'(?=[=+\-@\t\r])", "", regex=True)
