"""Databases on the embedded server: one template with two banks, and copies of it."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from urllib.parse import quote

import psycopg
from django.db import connection

from tuoguan.runtime.home import home
from tuoguan.storage import embedded

TEMPLATE = "two_banks"
_numbers = count(1)


def url_of(name):
    return f"postgresql://{embedded.USER}@{quote(embedded.socket_folder(home()), safe='')}/{name}"


def administer(statement):
    with psycopg.connect(url_of("postgres"), autocommit=True) as server:
        server.execute(statement)


def connect_to(name):
    connection.close()
    connection.set_schema_to_public()
    connection.settings_dict["NAME"] = name


@dataclass
class Database:
    name: str

    @property
    def env(self):
        """The environment in which another process uses this database and these stored files."""
        return os.environ | {"DATABASE_URL": url_of(self.name)}

    def tuoguan(self, *words, check=True):
        """Run the real command in its own process."""
        command = [sys.executable, "-m", "tuoguan", *map(str, words)]
        done = subprocess.run(command, env=self.env, capture_output=True, encoding="utf-8")
        assert not check or done.returncode == 0, done.stderr
        return done


@contextmanager
def database_copy(template=TEMPLATE):
    """A copy that this process and its threads are connected to, and that is dropped afterwards."""
    name, before = f"copy_{next(_numbers)}", connection.settings_dict["NAME"]
    connect_to(name)
    administer(f"CREATE DATABASE {name} TEMPLATE {template}")
    try:
        yield Database(name)
    finally:
        connect_to(before)
        administer(f"DROP DATABASE {name} WITH (FORCE)")


CATALOGUE = """
    SELECT concat_ws(' ', table_name, column_name, data_type, character_maximum_length, is_nullable, column_default)
    FROM information_schema.columns WHERE table_schema = %(schema)s
    UNION ALL SELECT regexp_replace(indexdef, 'INDEX \\S+', 'INDEX') FROM pg_indexes WHERE schemaname = %(schema)s
    UNION ALL SELECT conrelid::regclass || ' ' || pg_get_constraintdef(oid) FROM pg_constraint
        WHERE connamespace = %(schema)s::regnamespace
    UNION ALL SELECT pg_get_triggerdef(t.oid) || prosrc FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid
        WHERE pronamespace = %(schema)s::regnamespace
    UNION ALL SELECT concat_ws(' ', relname, attname, 'has no statistics') FROM pg_attribute JOIN pg_class c
        ON c.oid = attrelid WHERE relnamespace = %(schema)s::regnamespace AND attnum > 0 AND attstattarget = 0
        AND NOT attisdropped
"""


def catalogue(schema):
    """A schema's columns, indexes, constraints and triggers."""
    with connection.cursor() as cursor:
        cursor.execute(CATALOGUE, {"schema": schema})
        lines = [line.replace(f"{schema}.", "") for (line,) in cursor.fetchall()]
    # A dump that is loaded again moves the casts within a list of texts.
    return sorted(re.sub(r"::(character varying|text)(\[\])?|[()]", "", line) for line in lines)
