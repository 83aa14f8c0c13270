"""Files that are late, or come after the close, and NAVs that are not out."""

import datetime as dt
import shlex

import pytest

from fundops.api import FundopsError, open_home
from fundops.engine.run import Run
from fundops.services.watch import watch
from fundops.steps.wait_for_feeds import check_feeds
from tests.two_funds import FIRST, HYBRID, INDEX, MON, THU, TRADES, TUE, WED, opened, published, quote

BUY = f"{TRADES}T1,{HYBRID},{TUE},{FIRST},buy,1000,10.00"


def waiting(house, day=TUE):
    with house.store() as store:
        return tuple(check_feeds(Run(house.home, store, dt.date.fromisoformat(day))))


def told(webhook):
    return [payload["text"]["content"] for _, payload in webhook.posts]


@pytest.mark.parametrize(
    ("flag", "entry"),
    [("trades-a.csv.ok", "trades-a*.ok"), ("a/_SUCCESS", "_SUCCESS*"), ("TRADES-A.CHK", "trades-a.chk")],
)
def test_a_header_alone_is_not_the_whole_file_until_its_expected_flag_is_there(house, flag, entry):
    house.amend(HYBRID, expect=["trades-a*", entry])
    opened(house, TUE).run(MON)
    house.put(TUE, {"trades-a.csv": TRADES})
    assert waiting(house) == ([entry], [INDEX])
    assert entry in house.run(TUE, status=1).stderr
    assert (list(published(house)), list(published(house, INDEX))) == ([MON], [MON, TUE])

    house.put(TUE, {"trades-a.csv": BUY, flag: b""})
    assert waiting(house)[0] == []
    house.run(TUE)
    assert house.one("positions", fund=HYBRID, date=TUE, security=FIRST)["quantity"] == "101000"
    house.fundops("verify")


def test_a_flag_does_not_stand_for_its_file(house):
    house.set(expect=["trades-a*", "trades-a*.ok"])
    opened(house, TUE).run(MON)
    house.put(TUE, {"trades-a.csv.ok": b""})
    assert waiting(house) == (["trades-a*"], [])
    house.run(TUE, status=1)


def test_a_misspelt_feed_in_the_terms_holds_that_fund(house):
    house.amend(HYBRID, expect=["trade"])
    assert f"funds/{HYBRID}.yaml: `expect` names 'trade'" in opened(house).run(MON, status=1).stderr
    assert list(published(house, INDEX)) == [MON]


def test_each_close_names_what_came_or_changed_after_a_close_until_the_day_is_corrected(house, webhook):
    house.set(alerts={"wecom": webhook.url})
    opened(house, TUE, WED, THU).run(MON, TUE)
    house.put(TUE, {"broker/trades.csv": BUY})
    quote(house, TUE, first="10.01")  # the same size
    for day in (WED, THU):
        house.run(day)
        assert f"{TUE}/broker/trades.csv: it came after" in told(webhook)[-1]
        assert f"{TUE}/prices.csv: it has changed" in told(webhook)[-1]
        webhook.posts.clear()

    house.fundops("correct", TUE, "--reason", "late")
    assert "after the close" not in told(webhook)[-1]
    assert "prices.csv" not in house.run(THU).stderr


def test_the_alert_of_a_correction_gives_both_navs_and_the_grade(house, webhook):
    house.set(alerts={"wecom": webhook.url})
    opened(house, TUE).run(MON, TUE)
    quote(house, TUE, first="10.30")
    house.fundops("correct", TUE, "--reason", "sent again")
    # 100,000 × 0.30 on 3,000,000 shares, and 0.0100 ÷ 1.0100
    assert "Class A: NAV 1.0000 -> 1.0100, error 0.9901% (grade: announce)" in told(webhook)[-1]


@pytest.mark.parametrize(
    ("publish_by", "before", "due"),
    [
        (None, f"{TUE} 21:29", f"{TUE} 21:30"),
        ("19:00", f"{TUE} 18:59", f"{TUE} 19:00"),
        ("07:00", f"{WED} 06:59", f"{WED} 07:00"),
    ],
)
def test_a_nav_that_is_not_out_by_the_deadline_is_alerted_once(house, webhook, publish_by, before, due):
    opened(house, TUE).run(MON)
    house.run(TUE, None, "--fund", INDEX)
    house.set(alerts={"wecom": webhook.url}, publish_by=publish_by)

    def late_at(time):
        with house.store() as store:
            return [alert.fund for alert in watch(house.home, store, dt.datetime.fromisoformat(f"{time}+08:00"))[0]]

    assert (late_at(before), late_at(due), late_at(due)) == ([], [HYBRID], [HYBRID])
    (sent,) = told(webhook)
    assert f"{HYBRID} {TUE}: The NAV was due by {due}" in sent
    assert HYBRID in house.fundops("watch", status=1).stdout
    house.run(TUE)
    assert late_at(due) == []


def test_a_fund_that_is_valued_late_is_not_overdue_before_its_run(house):
    house.amend(HYBRID, valuation={"lag": 2})
    opened(house, TUE).run(MON, TUE)
    with house.store() as store:
        assert watch(house.home, store, dt.datetime.fromisoformat(f"{TUE} 23:00+08:00"))[0] == []


@pytest.fixture
def to_restate(any_house):
    opened(any_house, TUE, WED, THU).run(MON, WED)
    any_house.set(approve_restatements=True)
    quote(any_house, TUE, first="10.30")
    return any_house


def test_no_route_restates_without_a_second_person_and_new_days_need_none(to_restate):
    house, api = to_restate, open_home(to_restate.path)
    assert house.fundops("correct", TUE, "--reason", "r", status=1).stdout.count("1.0100") == 1
    assert api.correct(TUE, "r", by="amy").waits
    assert house.show("holds") == []
    assert "class A NAV 1.0000 -> 1.0100" in house.run(TUE, THU, status=1).stderr
    assert api.run(TUE)[dt.date.fromisoformat(TUE)].held
    assert published(house) == {MON: 1, TUE: 1, WED: 1}
    assert published(house, INDEX) == {MON: 1, TUE: 1, WED: 1, THU: 1}


def test_a_second_person_approves_the_preview_and_nothing_else(to_restate):
    house, api = to_restate, open_home(to_restate.path)
    code = api.correct(TUE, "r", by="amy").preview
    with pytest.raises(FundopsError, match="second person"):
        api.correct(TUE, "r", by="amy", approved_by="Amy ", preview=code)
    with pytest.raises(FundopsError, match="changed since the preview"):
        api.correct(TUE, "r", by="bo", approved_by="amy", preview=code)
    quote(house, TUE, first="10.40")
    with pytest.raises(FundopsError, match="changed since the preview"):
        api.correct(TUE, "r", by="amy", approved_by="bo", preview=code)

    said = house.fundops("correct", TUE, "--reason", "it's wrong", "--by", "amy", status=1).stderr
    house.fundops(*shlex.split(said.split("`")[-2].replace("NAME", "bo"))[1:])
    version = house.one("versions", fund=HYBRID, date=TUE, version=2)
    assert (version["asked_by"], version["reason"]) == ("amy", "it's wrong (approved by bo)")
    house.fundops("verify")
