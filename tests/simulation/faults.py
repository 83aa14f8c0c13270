"""Ways to make a run fail: at a chosen write, on a full disk, or by a kill."""

import errno
import multiprocessing
import os
import resource
import signal
import sys
from contextlib import contextmanager
from unittest import mock

from sqlalchemy import Engine, event
from sqlalchemy.exc import OperationalError

from fundops.folders import Folder
from fundops.store.database import FAILURES

FAILED = 3  # a child's exit status after an error of the store or the disk
_WRITERS = ("fundops.services", "fundops.steps", "fundops.engine", "fundops.store")


@contextmanager
def before_each_write(call):
    """Calls `call(what)` before each statement that writes, each commit, and each file written or removed."""

    def statement(_connection, _cursor, sql, *_):
        if sql.lstrip().upper().startswith(("INSERT", "UPDATE", "DELETE")):
            call(f"{_place()} {' '.join(sql.split()[:3])}")

    def commit(_connection):
        call(f"{_place()} COMMIT")

    def watched(method):
        def writing(folder, path, *args, **kwargs):
            call(f"file {method.__name__} {path}")
            return method(folder, path, *args, **kwargs)

        return writing

    event.listen(Engine, "before_cursor_execute", statement)
    event.listen(Engine, "commit", commit)
    try:
        with mock.patch.multiple(Folder, write=watched(Folder.write), remove=watched(Folder.remove)):
            yield
    finally:
        event.remove(Engine, "before_cursor_execute", statement)
        event.remove(Engine, "commit", commit)


def _place():
    """The chain of our own functions that led here, which tells one write from another."""
    frame, chain = sys._getframe(), []
    while frame := frame.f_back:
        if frame.f_globals["__name__"].startswith(_WRITERS):
            chain.append(f"{frame.f_code.co_name}:{frame.f_lineno}:{frame.f_locals.get('step', '')}")
    return "<".join(chain)


def fail(what):
    if what.startswith("file"):
        raise OSError(errno.ENOSPC, "No space left on device")
    raise OperationalError(what, None, Exception("disk I/O error"))


def kill(_what):
    os.kill(os.getpid(), signal.SIGKILL)


def at_write(number, how):
    """For `before_each_write`: lets that many writes pass."""
    passed = iter(range(number))
    return lambda what: next(passed, None) is None and how(what)


def fill_disk(size):
    """The system refuses to let any file of this process grow past the size, in the middle of a write too."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def start(work):
    """Does the work in a process of its own."""

    def child():
        try:
            work()
        except FAILURES:
            os._exit(FAILED)

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    return process


def ended(process):
    """Waits for the process, and returns whether it was stopped. Any cause but a kill or an injected fault is a bug."""
    process.join(600)
    status = process.exitcode
    process.kill()
    assert status in (0, FAILED, -signal.SIGKILL), f"the run ended with status {status}"
    return status != 0
