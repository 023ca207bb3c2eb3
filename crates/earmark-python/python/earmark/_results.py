"""The results for an archive, in one SQLite file that a later run can go on with.

A recording's rows are one value under its absolute path, so they are stored whole and once.
`listing` has the recordings of the latest run, in order and as the caller named them.
"""

import json
import os
import pathlib
import sqlite3
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

_APPLICATION_ID = int.from_bytes(b"Earm", "big")
_FORMAT = 1
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {_FORMAT}",
    "CREATE TABLE run (model TEXT NOT NULL, question TEXT NOT NULL, columns TEXT NOT NULL)",
    "CREATE TABLE listing (position INTEGER PRIMARY KEY, path BLOB NOT NULL, file BLOB NOT NULL)",
    "CREATE TABLE results (file BLOB PRIMARY KEY, count INTEGER NOT NULL, failure BLOB, rows TEXT NOT NULL)",
)
_JOINED = "FROM listing JOIN results USING (file)"
_PAGE = 256


class Outcome(NamedTuple):
    """What one recording gave: its rows as JSON, or why it has none."""

    path: str
    rows: str = "[]"
    failure: str | None = None
    warnings: tuple[str, ...] = ()


def _key(path: str) -> bytes:
    return os.fsencode(os.path.abspath(path))


class Results:
    """A file of results. No connection is kept between calls."""

    def __init__(self, path: str | None) -> None:
        if path is None:
            handle, path = tempfile.mkstemp(prefix="earmark-", suffix=".db")
            os.close(handle)
            weakref.finalize(self, pathlib.Path(path).unlink, missing_ok=True)
        self._path = os.path.abspath(path)

    def columns(self) -> list[str]:
        return list(json.loads(self._query("SELECT columns FROM run")[0][0]))

    def count(self) -> int:
        return int(self._query(f"SELECT total(count) {_JOINED}")[0][0])

    def failures(self) -> dict[str, str]:
        query = (
            f"SELECT path, failure {_JOINED} WHERE failure NOT NULL ORDER BY position"
        )
        return {
            os.fsdecode(path): os.fsdecode(cause) for path, cause in self._query(query)
        }

    def rows(self) -> Iterator[tuple[str, str]]:
        """In pages, so that a loop that is left half way holds no lock."""
        query = f"SELECT position, path, rows {_JOINED} WHERE position > ? ORDER BY position LIMIT {_PAGE}"
        last = -1
        while page := self._query(query, last):
            last = page[-1][0]
            yield from ((os.fsdecode(path), rows) for _, path, rows in page)

    @contextmanager
    def resumed(
        self, model: str, question: dict[str, Any], columns: list[str]
    ) -> Iterator["Run"]:
        """Makes the file or checks that it is this run's, and keeps other writers out of it."""
        with self._connected("rwc") as db:
            db.execute("PRAGMA locking_mode = EXCLUSIVE")
            db.execute("BEGIN EXCLUSIVE")
            if not db.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                for statement in _SCHEMA:
                    db.execute(statement)
                db.execute(
                    "INSERT INTO run VALUES (?, ?, ?)",
                    (model, json.dumps(question), json.dumps(columns)),
                )
            self._check_format(db)
            old_model, old_question = db.execute(
                "SELECT model, question FROM run"
            ).fetchone()
            if old_model != model:
                raise ValueError(
                    f"{self._path} holds another model's results: choose another output, or remove it"
                )
            differences = [
                f"{name}={old!r}, not {question.get(name)!r}"
                for name, old in json.loads(old_question).items()
                if old != question.get(name)
            ]
            if differences:
                raise ValueError(
                    f"{self._path} holds results for {'; '.join(differences)}: choose another output, or remove it"
                )
            yield Run(db)

    def _query(self, query: str, *values: object) -> list[Any]:
        if not os.path.exists(self._path):
            raise FileNotFoundError(f"{self._path}: no such file")
        # Not read-only, since the journal of a run that was killed must be rolled back.
        with self._connected("rw") as db:
            self._check_format(db)
            return db.execute(query, values).fetchall()

    @contextmanager
    def _connected(self, mode: str) -> Iterator[sqlite3.Connection]:
        uri = f"{pathlib.Path(self._path).as_uri()}?mode={mode}"
        try:
            with closing(sqlite3.connect(uri, uri=True, timeout=1)) as db:
                yield db
        except sqlite3.OperationalError as error:
            cause = "another run is writing it" if "locked" in str(error) else error
            raise OSError(f"cannot use {self._path}: {cause}") from None
        except sqlite3.DatabaseError as error:
            raise ValueError(
                f"{self._path} is not a file of earmark's results: {error}"
            ) from None

    def _check_format(self, db: sqlite3.Connection) -> None:
        if db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise ValueError(f"{self._path} is not a file of earmark's results")
        if db.execute("PRAGMA user_version").fetchone()[0] > _FORMAT:
            raise ValueError(
                f"{self._path} is from a newer earmark: upgrade to open it"
            )


class Run:
    """Writes the results of one call."""

    _UNFINISHED = "FROM listing LEFT JOIN results USING (file) WHERE (count IS NULL OR failure NOT NULL)"

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def plan(self, paths: Iterable[str]) -> int:
        """Lists the recordings, and gives the number that are still to do."""
        self._db.execute("DELETE FROM listing")
        listed = ((at, os.fsencode(path), _key(path)) for at, path in enumerate(paths))
        self._db.executemany("INSERT INTO listing VALUES (?, ?, ?)", listed)
        self._db.commit()
        return int(
            self._db.execute(f"SELECT count(*) {self._UNFINISHED}").fetchone()[0]
        )

    def unfinished(self) -> Iterator[str]:
        """The recordings that have no result, or that failed before."""
        query = f"SELECT position, path {self._UNFINISHED} AND position > ? ORDER BY position LIMIT {_PAGE}"
        last = -1
        while page := self._db.execute(query, (last,)).fetchall():
            last = page[-1][0]
            yield from (os.fsdecode(path) for _, path in page)

    def add(self, outcomes: Iterable[Outcome]) -> None:
        """Stores them in one transaction."""
        values = [
            (
                _key(one.path),
                one.failure and os.fsencode(one.failure),
                one.rows,
                len(json.loads(one.rows)),
            )
            for one in outcomes
        ]
        with self._db:
            self._db.executemany(
                "REPLACE INTO results (file, failure, rows, count) VALUES (?, ?, ?, ?)",
                values,
            )
