"""Connections that a server keeps between requests, and when their commits reach the disk."""

import os
import shutil

import pytest

from quizgen.errors import QuizgenError
from quizgen.files.connections import close_idle, reusing
from quizgen.files.database import Database, connect


def make(path, value):
    path.parent.mkdir(exist_ok=True)
    with connect(path) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("CREATE TABLE t AS SELECT ? AS value", (value,))
    return path


def read(path):
    with connect(path) as connection:
        return connection, [value for (value,) in connection.execute("SELECT value FROM t")]


def test_one_is_kept_only_within_the_folder_and_never_shared(tmp_path):
    inside, outside = make(tmp_path / "a" / "x.db", 1), make(tmp_path / "ab" / "x.db", 2)
    with reusing(inside.parent):
        assert read(inside)[0] is read(inside)[0]
        assert read(outside)[0] is not read(outside)[0]
        with connect(inside) as held:
            assert read(inside)[0] is not held
    assert [each.name for each in inside.parent.iterdir()] == ["x.db"]


def test_unfinished_work_is_not_handed_on(tmp_path):
    path = make(tmp_path / "x.db", 1)
    with reusing(tmp_path):
        with connect(path) as connection:
            connection.execute("BEGIN")
            connection.execute("INSERT INTO t VALUES (2)")
        assert read(path)[1] == [1]


@pytest.mark.parametrize("warned", [True, False])
def test_a_folder_that_is_replaced_is_read_afresh_and_keeps_its_own_rows(tmp_path, warned):
    with reusing(tmp_path):
        path = make(tmp_path / "a" / "x.db", 1)
        if warned:
            close_idle(path.parent)
        shutil.move(path.parent, tmp_path / "removed")
        assert read(make(path, 2))[1] == [2]
    assert (read(path)[1], read(tmp_path / "removed" / "x.db")[1]) == ([2], [1])


def test_a_late_flush_follows_the_commit_and_its_failure_is_told(tmp_path, monkeypatch):
    path, flushed = make(tmp_path / "x.db", 1), []

    def write(value):
        with connect(path) as connection:
            database = Database(connection)
            with database.flushed_at_the_end(), database.writing():
                connection.execute("INSERT INTO t VALUES (?)", (value,))
            return connection.execute("PRAGMA synchronous").fetchone()

    def flush(descriptor):
        is_log = os.path.samestat(os.fstat(descriptor), path.with_suffix(".db-wal").stat())
        flushed.append((is_log, read(path)[1]))

    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", flush)
    assert write(2) == (2,)
    assert flushed == [(True, [1, 2])]
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(QuizgenError, match="No space left"):
        write(3)
