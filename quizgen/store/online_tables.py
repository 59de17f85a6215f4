"""The tables that an online exam keeps in ``marks.db``."""

from quizgen.files.database import Tables

TABLES = Tables(
    "online",
    (
        # Format 1 had these seven.
        "CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT)",
        "CREATE TABLE IF NOT EXISTS links (candidate TEXT PRIMARY KEY, token TEXT UNIQUE)",
        """CREATE TABLE IF NOT EXISTS boxes (
            candidate TEXT, item TEXT, typed TEXT, revision INTEGER, PRIMARY KEY (candidate, item))""",
        """CREATE TABLE IF NOT EXISTS uploads (
            name TEXT PRIMARY KEY, candidate TEXT, item TEXT, size INTEGER, digest TEXT, content BLOB)""",
        "CREATE INDEX IF NOT EXISTS uploads_by_candidate ON uploads (candidate)",
        "CREATE TABLE IF NOT EXISTS receipts (candidate TEXT, code TEXT, time TEXT, reopened TEXT)",
        "CREATE INDEX IF NOT EXISTS receipts_by_candidate ON receipts (candidate)",
        "CREATE TABLE extra_time (candidate TEXT PRIMARY KEY, minutes INTEGER)",
        """INSERT INTO extra_time SELECT key, value
            FROM json_each((SELECT value FROM settings WHERE name = 'timetable'), '$.extra')""",
        "UPDATE settings SET value = json_remove(value, '$.extra') WHERE name = 'timetable'",
        "CREATE TABLE starts (candidate TEXT PRIMARY KEY, time TEXT NOT NULL)",
        """CREATE TABLE announcements (
            number INTEGER PRIMARY KEY, time TEXT NOT NULL, text TEXT NOT NULL, early INTEGER NOT NULL,
            withdrawn TEXT)""",
        "CREATE TABLE extensions (candidate TEXT PRIMARY KEY, until TEXT NOT NULL)",
        "CREATE TABLE extra_attempts (candidate TEXT PRIMARY KEY, attempts INTEGER NOT NULL)",
    ),
)
