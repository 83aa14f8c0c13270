import datetime as dt
import errno
from dataclasses import replace
from hashlib import sha256

import pytest

from fundops.documents.document import Document, Scope
from fundops.engine.filing import damaged, file_documents
from fundops.engine.run import Run
from fundops.folders import Folder
from fundops.store import documents

DAY = dt.date(2025, 6, 12)
HERE = "2025-06-12/quant-hybrid"


def notice(data, version=1, name="notice.html"):
    return Document("quant-hybrid", DAY, "notice", name, data, version)


def files(run):
    return {path: run.home.out.read(path) for path in run.home.out.sizes()}


def records(run):
    with run.store.read() as db:
        return documents.load(db)


@pytest.fixture
def run(house):
    with house.store() as store:
        yield Run(house.home, store, DAY)


def test_a_later_version_supersedes_and_the_sent_one_is_kept(any_house):
    with any_house.store() as store:
        run = Run(any_house.home, store, DAY)
        file_documents(run, [notice(b"first")])
        file_documents(run, [notice(b"second", 2)])
        assert files(run) == {f"{HERE}/notice.html": b"second", f"{HERE}/superseded/notice.v1.html": b"first"}
    assert [(row["status"], row["sha256"]) for row in any_house.show("documents")] == [
        ("superseded", sha256(b"first").hexdigest()),
        ("current", sha256(b"second").hexdigest()),
    ]


def test_the_same_bytes_write_nothing(run, monkeypatch):
    first = file_documents(run, [notice(b"first")])
    monkeypatch.delattr(Folder, "write")
    assert file_documents(run, [notice(b"first")]) == first == records(run)


def test_a_slow_run_does_not_replace_a_later_version(run):
    file_documents(run, [notice(b"first")])
    file_documents(run, [notice(b"first", 3)])
    file_documents(run, [notice(b"second", 2)])
    file_documents(run, [], [Scope("quant-hybrid", DAY, "notice", 2)])
    assert files(run) == {f"{HERE}/notice.html": b"first"}


def test_a_document_that_no_longer_applies_is_withdrawn_and_can_come_back(run):
    file_documents(run, [notice(b"first")])
    file_documents(run, [], [Scope("quant-hybrid", DAY, "notice", 2)])
    assert files(run) == {f"{HERE}/superseded/notice.v1.html": b"first"}
    (back,) = file_documents(run, [notice(b"first", 3)])
    assert (back.edition, damaged(run.home, run.store)) == (2, [])


def test_a_rehearsal_writes_nothing(run):
    file_documents(replace(run, rehearsal=True), [notice(b"first")])
    assert (files(run), records(run)) == ({}, [])


def test_a_name_cannot_leave_its_folder(run):
    file_documents(run, [notice(b"x", name="../a:b.html")])
    assert list(files(run)) == [f"{HERE}/_._a_b.html"]


def test_a_file_that_someone_wrote_in_is_noticed_kept_and_fixed(run):
    file_documents(run, [notice(b"first")])
    run.home.out.write(f"{HERE}/notice.html", b"edited")
    assert "differs" in damaged(run.home, run.store)[0]
    file_documents(run, [notice(b"first")])
    assert (sorted(files(run).values()), damaged(run.home, run.store)) == ([b"edited", b"first"], [])


@pytest.mark.parametrize("fails_at", range(7))
def test_a_failure_at_any_write_is_fixed_by_filing_again(run, monkeypatch, fails_at):
    file_documents(run, [notice(b"first"), notice(b"gone", name="other.html")])
    again = [notice(b"second", 2), notice(b"new", 2, "third.html")], [Scope("quant-hybrid", DAY, "notice", 2)]
    writes = iter(range(99))

    def failing(real):
        def write(*words, **options):
            if next(writes) == fails_at:
                raise OSError(errno.ENOSPC, "No space left on device")
            real(*words, **options)

        return write

    with monkeypatch.context() as patch, pytest.raises(OSError):
        for owner, name in ((Folder, "write"), (Folder, "remove"), (documents, "amend"), (documents, "add")):
            patch.setattr(owner, name, failing(getattr(owner, name)))
        file_documents(run, *again)
    file_documents(run, *again)
    assert files(run) == {
        f"{HERE}/notice.html": b"second",
        f"{HERE}/third.html": b"new",
        f"{HERE}/superseded/notice.v1.html": b"first",
        f"{HERE}/superseded/other.v1.html": b"gone",
    }
    assert (len(records(run)), damaged(run.home, run.store)) == (4, [])
