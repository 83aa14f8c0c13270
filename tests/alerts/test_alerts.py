import base64
import datetime as dt
import hashlib
import hmac
from urllib.parse import parse_qs, urlsplit

import pytest

from fundops.alerts import channels
from fundops.alerts.digest import Digest, digest
from fundops.engine import outbox as alerts
from fundops.engine.run import Run
from fundops.model.alert import alert
from fundops.settings import SHANGHAI
from fundops.store import alerts as outbox
from tests.compliance.story import DAY_1, DAY_2, DAY_3, DAY_4, OTHERS, STOCK, TRADES, open_funds, quote, rally
from tests.webhook import robot

FUND = "quant-hybrid"
DATE = dt.date.fromisoformat(DAY_2)


def kinds(house):
    return [row["kind"] for row in house.show("alerts")]


def test_one_digest_reaches_each_channel_and_nothing_is_sent_twice(any_house, mail, webhook):
    rally(house := any_house)
    house.set(alerts={"mail": mail.url, "wecom": [webhook.url]})
    house.put(DAY_2, {"notes.txt": "nothing that a reader knows"})
    for day in (DAY_1, DAY_2, DAY_2, DAY_3):
        house.run(day)
    (message,), ((_, post),) = mail.messages, webhook.posts
    assert message["Subject"] == f"[fundops] {DAY_2}: 投资违规 Breaches 1, 其他 Other 1"
    for text in (message.get_content(), post["text"]["content"]):
        assert f"issuer {STOCK} (三(一)2(3))" in text
        assert "to be cured by 2025-06-24" in text
        assert "notes.txt" in text

    house.put(DAY_4, trades=f"{TRADES}T1,{FUND},{DAY_4},{STOCK},buy,100,11")
    house.run(DAY_4)
    assert "The breach is active" in mail.bodies[1]


def test_a_backfill_alerts_only_on_what_is_open_on_its_last_day(house, mail):
    rally(house)
    house.set(alerts={"mail": mail.url})
    house.put(DAY_2, {"notes.txt": "nothing that a reader knows"})
    house.run(DAY_1, DAY_4)
    (body,) = mail.bodies
    assert (kinds(house), f"{FUND} {DAY_4}" in body) == (["breach"], True)


def test_an_overdue_breach_is_alerted_again(house, mail):
    rally(house)
    house.amend(FUND, limits={"issuer": {"clause": "a", "cure": "1 trading day"}})
    house.set(alerts={"mail": mail.url})
    house.run(DAY_1, DAY_3), house.run(DAY_4)
    assert kinds(house) == ["breach", "overdue"]


def test_a_difference_that_stays_open_is_alerted_once(house, mail):
    open_funds(house, FUND)
    house.set(alerts={"mail": mail.url})
    house.run(DAY_1)
    for day in (DAY_2, DAY_3, DAY_4):
        quote(house, day, "10")
        house.put(day, bank=f"fund,date,balance\n{FUND},{day},9400000")
        house.run(day)
    assert (kinds(house), len(mail.messages)) == (["cash"], 1)


@pytest.mark.parametrize(
    ("kind", "files", "settings", "status"),
    [
        ("hold", {"trades": f"{TRADES}T1,{FUND},{DAY_2},{STOCK},sell,9000000,10"}, {}, 1),
        (
            "break",
            {"statement": f"fund,date,class,net_assets,shares,nav\n{FUND},{DAY_2},A,99000000,100000000,0.99"},
            {},
            1,
        ),
        ("late", {}, {"expect": ["trades"]}, 1),
        ("cash", {"trades": f"{TRADES}T1,{FUND},{DAY_2},{OTHERS[2]},buy,2000000,10"}, {}, 0),
    ],
)
def test_each_kind_of_trouble_is_alerted(house, mail, kind, files, settings, status):
    open_funds(house, FUND)
    quote(house, DAY_2, "10")
    house.put(DAY_2, **files)
    house.set(alerts={"mail": mail.url}, **settings)
    house.run(DAY_1, DAY_2, status=status)
    assert (kind in kinds(house), len(mail.messages)) == (True, 1)


def test_a_correction_is_alerted_and_its_dry_run_is_not(house, mail):
    open_funds(house, FUND)
    quote(house, DAY_2, "10"), quote(house, DAY_3, "10")
    house.set(alerts={"mail": mail.url})
    house.run(DAY_1, DAY_3)
    quote(house, DAY_2, "9.5")
    house.fundops("correct", DAY_2, "--reason", "收盘价有误", "--dry-run")
    assert mail.messages == []
    house.fundops("correct", DAY_2, "--reason", "收盘价有误")
    (body,) = mail.bodies
    assert f"{FUND} {DAY_2}" in body
    assert "收盘价有误" in body


def test_the_calendars_end_and_a_near_deadline_are_alerted_once(house, mail):
    calendar = house.home.calendar
    first = calendar.add_trading(calendar.end.replace(month=11, day=30) + dt.timedelta(1), -1)
    house.put(first, opening=f"fund,item,id,quantity,amount\n{FUND},bank,,,100\n{FUND},class,A,100,100")
    house.set(alerts={"mail": mail.url})
    for number in range(5):
        house.run(calendar.add_trading(first, number))
    everything = "".join(mail.bodies)
    assert (everything.count("The calendar ends on"), everything.count("monthly report for")) == (1, 1)


def test_a_failed_delivery_holds_no_nav_and_is_retried_on_that_channel_alone(house, mail, webhook):
    rally(house)
    house.set(alerts={"mail": mail.url, "dingtalk": webhook.url})
    webhook.refusals += [(200, '{"errcode": 310000, "errmsg": "sign not match"}')] * 3
    said = house.run(DAY_1, DAY_2).stderr
    assert house.show("nav", date=DAY_2)
    row = house.one("alerts")
    assert (row["sent"], row["waiting"]) == ("mail", "dingtalk")
    assert "sign not match" in row["error"]
    assert "could not be sent by dingtalk" in said
    assert "TOPSECRET" not in said + row["error"]

    webhook.refusals += [(503, "busy"), (200, "<html>a proxy's page</html>")]
    house.run(DAY_3)
    assert (len(mail.messages), len(webhook.posts), house.one("alerts")["waiting"]) == (1, 1, "")


def test_what_waited_for_a_wrong_address_goes_out_once_it_is_fixed(house, mail):
    rally(house)
    house.set(alerts={"mail": "desk at example"})
    house.run(DAY_1, DAY_2)
    assert "not an address" in house.fundops("alerts", status=1).stderr
    house.set(alerts={"mail": mail.url})
    mail.full = True
    house.fundops("alerts", status=1)
    mail.full = False
    house.fundops("alerts"), house.fundops("alerts")
    assert len(mail.messages) == 1


def test_two_senders_do_not_take_the_same_alert(house):
    with house.store() as store, store.write() as db:
        outbox.add(db, [alert("hold", FUND, DATE, "x", 1)], ["mail"])
        assert [len(outbox.claim(db, "mail")) for _ in range(2)] == [1, 0]


def test_hostile_text_stays_text(house, mail, webhook):
    house.set(alerts={"mail": f"{mail.url}&format=html", "feishu": webhook.url})
    alerts.run_failed(house.home, DATE, '=1+1 <script>x</script> <at user_id="all">\r\nBcc: thief@example.com\r\n.\r\n')
    (message,) = mail.messages
    assert (message.get_content_type(), mail.recipients, message["Bcc"]) == ("text/plain", ["desk@example.com"], None)
    assert '=1+1 <script>x</script> <at user_id="all"> Bcc: thief@example.com .' in message.get_content()
    assert "<" not in webhook.posts[0][1]["content"]["text"]


def test_dingtalk_and_feishu_messages_are_signed(house, webhook):
    house.set(alerts={"dingtalk": f"{webhook.url}#SECabc", "feishu": f"{webhook.url}#xyz"})
    house.fundops("alerts", "--test")
    (path, _), (_, feishu) = webhook.posts
    query = {name: value for name, (value,) in parse_qs(urlsplit(path).query).items()}
    signed = hmac.new(b"SECabc", f"{query['timestamp']}\nSECabc".encode(), hashlib.sha256)
    assert (query["key"], base64.b64decode(query["sign"])) == ("TOPSECRET", signed.digest())
    assert (
        base64.b64decode(feishu["sign"])
        == hmac.new(f"{feishu['timestamp']}\nxyz".encode(), b"", hashlib.sha256).digest()
    )


def test_a_failure_is_alerted_even_when_the_store_cannot_be_opened(house, mail):
    (house.path / "fundops.db").write_bytes(b"not a database" * 100)
    house.set(alerts={"mail": mail.url})
    alerts.run_failed(house.home, DATE, "value failed")
    assert "value failed" in mail.bodies[0]


def test_late_feeds_are_alerted_once_after_the_grace(house, mail, monkeypatch):
    house.set(alerts={"mail": mail.url})
    sent = []
    with house.store() as store:
        for hour, minute in ((17, 59), (18, 0), (18, 1)):
            moment = dt.datetime.combine(DATE, dt.time(hour, minute), SHANGHAI)
            monkeypatch.setattr(alerts, "_now", lambda moment=moment: moment)
            alerts.feeds_late(Run(house.home, store, DATE), ["prices"])
            sent.append(len(mail.messages))
    assert sent == [0, 1, 1]


def test_a_digest_lists_a_common_alert_once_and_fits_a_small_channel():
    many = [alert("hold", f"f{n:03}", DATE, f"No prices. Run `fundops run --fund f{n:03}`.", n) for n in range(500)]
    (item,) = digest(DATE, many).lines[1:]
    assert item.endswith(f"f007 and 492 more funds {DAY_2}: No prices. Run `fundops run --fund FUND`.")
    body = digest(DATE, many + [alert("breach", "f", DATE, f"违规 {n}", n) for n in range(500)]).body(2000)
    assert 1900 < len(body.encode()) <= 2000
    assert f"and {500 - body.count('- f ' + DAY_2)} more" in body


def test_a_long_digest_is_within_dingtalks_limit_as_it_is_sent():
    digest = Digest("净值", [f'- 基金{number}："{"估值差错" * 20}"' for number in range(500)])
    with robot() as chat:
        assert channels.deliver("dingtalk", chat.url, digest, 5) == ""
    assert 14_000 < chat.sizes[0] <= 20_000
