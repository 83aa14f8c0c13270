"""Months of a synthetic house's evenings with seeded trouble, beside the same months without any."""

import datetime as dt
import io
import random
import shutil
import time
import zipfile
from collections import Counter
from decimal import Decimal

from fundops.calendar import load_calendar
from fundops.demo.house import build
from fundops.demo.story import FIRST_DAY
from fundops.engine.run import Run
from fundops.services.correct import correct
from fundops.steps.daily import run_day
from fundops.store import days, holds, versions
from fundops.store.database import FAILURES
from tests.simulation import faults
from tests.support import TASKS, House, task

CALENDAR = load_calendar()

# What may differ from a clean run: how many versions it took, and when.
COMPARED = dict.fromkeys(("positions", "fees", "trial-balance", "limits", "reconciliation", "deadlines"), ())
COMPARED |= {"nav": ("version",), "journal": ("source",), "payments": ("raised_at",), "holds": ()}


def span(count):
    return CALENDAR.valuation_days(FIRST_DAY, CALENDAR.add_trading(FIRST_DAY, count - 1))


def new_house(path, dates, database=""):
    house = House(path, database=database, taxes=True, expect=["prices", "trades", "confirmations"], shard_size=3)
    house.set(workers=1)
    build(house.path, dates)
    return house


def books(house):
    shown = {
        view: [{name: value for name, value in row.items() if name not in but} for row in house.show(view)]
        for view, but in COMPARED.items()
    }
    documents = house.show("documents", status="current")
    return shown | {"reports": [row["path"] for row in documents if not row["kind"].startswith("error-")]}


def clean_books(path, dates):
    house = new_house(path, dates)
    house.run(dates[0], dates[-1])
    return books(house)


class Evenings:
    def __init__(self, path, dates, seed, database=""):
        self.house, self.dates, self.dice = new_house(path, dates, database), dates, random.Random(seed)
        self.sent = (self.house.path / "inbox").rename(self.house.path / "as-sent")
        self.played = Counter()
        self.unfixed = []  # folders that do not yet hold the right files
        self.unsure = []  # days whose run may not have finished
        self.whole = set()

    def play(self, troubles_a_day=1):
        files = [self.file_late, self.file_repeated, self.file_replaced]
        runs = [self.steps_shuffled, self.write_fails, self.disk_full, self.two_runs, self.killed, self.killed_anywhen]
        for today in self.dates:
            self.deliver(today)
            if self.dice.random() < 0.4:
                self.dice.choice(files)(today)
            for trouble in self.dice.choices(runs, k=troubles_a_day):
                self.inflict(trouble, today, lambda today=today: self.close(today))
            self.unsure.append(today)
            if self.dice.random() < 0.7:
                self.close(today)
            if self.dice.random() < 0.4 or today == self.dates[-1] or self.fees_fall_due(today):
                self.fix_files(today, self.dice.choice(runs))
        return self

    def fail_each_write(self, work):
        """Runs the work again and again, failing it each time at the first write that has not yet failed."""
        failed = set()

        def once(what):
            if what not in failed:
                failed.add(what)
                faults.fail(what)

        while True:
            try:
                with faults.before_each_write(once):
                    return work()
            except FAILURES:
                self.played["write_fails"] += 1
                self.check_nothing_half_written()

    def deliver(self, day):
        shutil.rmtree(self.folder(day), ignore_errors=True)
        shutil.copytree(self.sent / str(day), self.folder(day))

    def close(self, day, step=None):
        with self.house.store() as store:
            (task(step) if step else run_day)(Run(self.house.home, store, day))

    def correct(self, day):
        with self.house.store() as store:
            correct(self.house.home, store, day, "files sent again")

    def folder(self, day):
        return self.house.path / "inbox" / str(day)

    def inflict(self, trouble, today, work):
        self.played[trouble.__name__] += trouble(today, work)
        self.check_nothing_half_written()

    def fix_files(self, today, trouble):
        """The right files come. The first attempt to catch up meets trouble of its own."""
        for day in self.unfixed:
            self.deliver(day)
        pending = CALENDAR.valuation_days(min(self.unfixed + self.unsure), today)
        if self.unfixed:
            self.close(today)  # out of order
            self.inflict(trouble, today, lambda: self.correct(pending[0]))
            if self.dice.random() < 0.5:
                self.correct(pending[0])
                pending = [day for day in pending if day in self.unsure]
        for day in pending:
            self.close(day)
        with self.house.store() as store, store.read() as db:
            assert holds.open_holds(db) == []
            assert days.stale(db) == []
        self.unfixed, self.unsure = [], []

    def fees_fall_due(self, today):
        """Fees paid on a wrong NAV have left the bank, so the books would rightly differ until the next payment."""
        return CALENDAR.add_trading(today, 1).month != CALENDAR.add_trading(today, -5).month

    def file_late(self, today):
        files = sorted(self.folder(today).iterdir())
        if self.fees_fall_due(today):
            files = [file for file in files if file.stem in ("prices", "trades", "confirmations")]
        self.dice.choice(files).unlink()
        self.unfixed.append(today)
        self.played["file_late"] += 1

    def file_repeated(self, today):
        file = self.dice.choice(sorted(self.folder(today).iterdir()))
        shutil.copy(file, file.with_stem(f"{file.stem}_again"))
        self.played["file_repeated"] += 1

    def file_replaced(self, today):
        """Some closes are a fen out, which no check can see."""
        if self.fees_fall_due(today):
            return
        file = self.folder(today) / "prices.csv"
        header, *rows = (line.split(",") for line in file.read_text(encoding="utf-8").splitlines())
        close = header.index("close")
        for row in self.dice.sample([row for row in rows if row[close]], 5):
            row[close] = str(Decimal(row[close]) + Decimal("0.01"))
        file.write_text("".join(",".join(row) + "\n" for row in [header, *rows]), encoding="utf-8")
        self.unfixed.append(today)
        self.played["file_replaced"] += 1

    def steps_shuffled(self, today, _work):
        recent = [day for day in self.dates if day <= today][-3:]
        in_order = ["ingest_exchange", "ingest_registrar", "check_quality", "value", "nav_manager", "nav_custodian"]
        steps = [(today, step) for step in [*in_order, "compare_nav"]]
        for _ in range(4):
            steps.insert(self.dice.randint(0, len(steps)), (self.dice.choice(recent), self.dice.choice(sorted(TASKS))))
        for day, step in steps:
            self.close(day, step)
        self.unsure += [day for day, _ in steps]
        return True

    def write_fails(self, _today, work):
        try:
            with faults.before_each_write(faults.at_write(self.dice.randrange(70), faults.fail)):
                work()
        except FAILURES:
            return True
        return False

    def disk_full(self, _today, work):
        size = int(2 ** self.dice.uniform(8, 18))
        return faults.ended(faults.start(lambda: (faults.fill_disk(size), work())))

    def killed(self, _today, work):
        def doomed(at=self.dice.randrange(70)):  # noqa: B008
            with faults.before_each_write(faults.at_write(at, faults.kill)):
                work()

        return faults.ended(faults.start(doomed))

    def killed_anywhen(self, _today, work):
        process = faults.start(work)
        time.sleep(self.dice.random() * 0.6)
        process.kill()
        return faults.ended(process)

    def two_runs(self, today, work):
        other = self.dice.choice([day for day in self.dates if day <= today][-3:])
        both = [faults.start(work), faults.start(lambda: self.close(other))]
        assert not any([faults.ended(process) for process in both])  # noqa: C419
        self.unsure.append(other)
        return True

    def check_nothing_half_written(self):
        with self.house.store() as store, store.read() as db:
            since = (days.latest(db) or FIRST_DAY) - dt.timedelta(days=10)
            published = days.between(db, None, since)
            closes = {(close.fund, close.date): close for close in versions.each_close(db, None, since)}
            custodian_closes = {(close.fund, close.date) for close in versions.each_custodian_close(db, None, since)}
            navs = Counter((nav.fund, nav.date) for nav in versions.load_navs(db, None, since))
        assert published.keys() == closes.keys() == custodian_closes
        assert navs == {key: len(close.classes) for key, close in closes.items()}
        for file in (self.house.path / "out").rglob("[!.]*.*"):
            if (seen := (file, file.stat().st_mtime_ns)) not in self.whole:
                assert is_whole(file), f"{file} is half-written"
                self.whole.add(seen)


def is_whole(file):
    data = file.read_bytes()
    if file.suffix == ".xlsx":
        return zipfile.ZipFile(io.BytesIO(data)).testzip() is None
    ending = {".html": b"</html>", ".txt": b"OFDCFEND"}.get(file.suffix.lower())
    return data.rstrip().endswith(ending) if ending else data.endswith(b"\n")


def check_against(clean, house):
    ours = books(house)
    for view, rows in clean.items():
        assert ours[view] == rows, view
    house.fundops("verify")
