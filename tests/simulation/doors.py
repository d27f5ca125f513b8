"""The simulator's doors in one process: the real entry point of the command, and Django's whole HTTP stack."""

import io
import os
import pickle
import signal
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from datetime import UTC
from itertools import count
from pathlib import Path
from unittest.mock import patch

from django.db import connection
from django.test import override_settings
from django.utils import timezone, translation

from tests.support.http import BankClient
from tuoguan.cli.main import main
from tuoguan_simulator.doors import Outcome

_WRITES = ("INSERT", "UPDATE", "DELETE")


class InProcessDoors:
    """Only Django's clock is set. The database's own stamps, and the inbox's ages of files, keep real time."""

    def __init__(self, bank):
        self.bank, self.moment, self.inbox = bank, timezone.now(), None
        self._client = BankClient(bank)

    def set_clock(self, moment):
        self.moment = moment.astimezone(UTC)

    def drop(self, name, content):
        self.inbox = self.inbox or Path(self.command(["inbox"]).output.strip())
        (self.inbox / name).write_bytes(content)

    def command(self, words, *, killed_at_write=None):
        return self._in_a_fork(words, killed_at_write) if killed_at_write else self._run(words)

    def graphql(self, token, query):
        response = self._client.graphql(query, {"Authorization": f"Bearer {token}"}).json()
        translation.deactivate()
        return response

    def _run(self, words):
        output, errors = (io.TextIOWrapper(io.BytesIO(), write_through=True) for _ in range(2))
        arguments = patch("sys.argv", ["tuoguan", *words, "--tenant", self.bank])
        with arguments, redirect_stdout(output), redirect_stderr(errors):
            try:
                main()
            except SystemExit as end:
                status = end.code or 0
        return Outcome(status, output.buffer.getvalue().decode(), errors.buffer.getvalue().decode())

    def _in_a_fork(self, words, fatal_write):
        """A real process with a connection of its own, which gets SIGKILL in the middle of its work."""
        connection.close()
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            try:
                with connection.execute_wrapper(_dying_after(fatal_write)), open(writing, "wb") as pipe:
                    pickle.dump(self._run(words), pipe)
                os._exit(0)
            finally:
                os._exit(70)
        os.close(writing)
        with open(reading, "rb") as pipe:
            answer = pipe.read()
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return Outcome(status, "", "") if status else pickle.loads(answer)


def _dying_after(fatal_write):
    writes = count(1)

    def counted(execute, statement, *arguments):
        result = execute(statement, *arguments)
        if str(statement).lstrip().startswith(_WRITES) and next(writes) == fatal_write:
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    return counted


@contextmanager
def doors_of(bank, inbox):
    """A day passes in seconds, so the limit on requests is lifted."""
    doors = InProcessDoors(bank)
    with (
        patch.object(timezone, "now", lambda: doors.moment),
        patch.dict(os.environ, TUOGUAN_INBOX=str(inbox)),
        override_settings(API_REQUESTS_PER_MINUTE=1_000_000),
    ):
        yield doors
