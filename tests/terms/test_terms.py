"""Terms files: what is read, what is refused, and what the examples cover."""

import datetime as dt
import re
from decimal import Decimal as D
from pathlib import Path

import pytest

from fundops.errors import FundopsError
from fundops.terms.dated import in_force
from fundops.terms.load import examples, parse_terms, with_house_rules

HEAD = """\
name: 示例基金
manager: 甲
custodian: 乙
classes:
  A: {code: 000001}
fees:
  management: [{rate: 0.012, clause: 十一}]
  custody: [{rate: 0.002, clause: 十一}]
"""


def parse(text, house_rules=""):
    return parse_terms("x", with_house_rules(text.encode(), house_rules.encode()))


def refusal(text, house_rules=""):
    with pytest.raises(FundopsError) as caught:
        parse(text, house_rules)
    return str(caught.value)


def test_numbers_are_exact_and_codes_keep_their_zeros():
    terms = parse(HEAD)
    assert (terms.fees.management[0].rate, terms.classes["A"].code) == (D("0.012"), "000001")


def test_a_rate_changes_on_its_date():
    custody = parse_terms("m", examples()["yinhua-money"]).fees.custody
    before, after = (in_force(custody, dt.date(2025, *day)) for day in ((10, 31), (11, 1)))
    assert (before.rate, before.assumed, after.rate, after.assumed) == (D("0.001"), True, D("0.0007"), False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    text = examples()["yuanxin-fof"]
    assert parse_terms("x", text.decode().replace("\n", "\r\n").encode(encoding)) == parse_terms("x", text)


def test_an_anchor_may_be_used_in_another_section():
    terms = parse(HEAD.replace("name: ", "name: &name ") + "table: {names: [*name]}\n")
    assert terms.table.names == ("示例基金",)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("custody:", "custdy:", "at `fees`: `custdy` is not a key here. Did you mean `custody`?"),
        ("0.012", "1.2%", "at `fees.management[0].rate`: this is not a number"),
        ("0.012", "1.2", "at `fees.management`: 1.2 is no yearly fee"),
        ("0.012", "NaN", "NaN is no yearly fee"),
        ("fees:", "valuation: {current_account: [{rate: 0.35}]}\nfees:", "0.35 is no rate of interest"),
        ("fees:", "accounts: {commission: [{rate: 0.02}]}\nfees:", "0.02 is no commission"),
        ("fees:", "taxes: {bond_interest: [{rate: 20}]}\nfees:", "20 is no tax rate"),
        ("fees:", "fees:\n  pay_day: 25", "at `fees.pay_day`"),
        ("fees:", "settlement: {redeem: -3}\nfees:", "at `settlement.redeem`"),
        ("fees:", 'settlement: {in_by: "9:00"}\nfees:', "at `settlement.in_by`: this is not a time of day"),
        ("manager: 甲\n", "", "`manager` is missing"),
        ("manager: 甲\n", "manager: 甲\nmanager: 丙\n", "line 3: a key is repeated"),
        ("[{rate: 0.002,", "[{rate: 0.001}, {rate: 0.002,", "at `fees.custody`: two entries start on the same day"),
        ("[{rate: 0.002,", "[{from: 2025/1/1, rate: 0.002,", "this is not a date"),
        ("A: {code: 000001}", "A: {code: 1}\n  C: {code: 1}", "each class needs a `code` of its own"),
        ("fees:", "tools: {sidepocket: {}}\nfees:", "Did you mean `side_pocket`?"),
        ("0.002, clause: 十一}]", "0.002", "is not valid YAML"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_remedy(old, new, said):
    message = refusal(HEAD.replace(old, new))
    assert message.startswith("funds/x.yaml")
    assert said in message


@pytest.mark.parametrize(
    ("limit", "said"),
    [
        ("isuer: {clause: a}", "Did you mean `issuer`?"),
        ("issuer: {clause: a, maximum: 0.1}", "`maximum` is not a key here"),
        ("issuer: {clause: a, count: {type: stocks}}", "`stocks` is not known. Did you mean `stock`?"),
        ("issuer: {clause: a, count: {type: stock, is: suspend}}", "Did you mean `suspended`?"),
        ("issuer: {clause: a, count: {type: stock, markt: HK}}", "Did you mean `market`?"),
        ("issuer: {clause: a, count: {type: stock, tag: csi100}}", "Did you mean `csi1000`?"),
        ("issuer: {clause: a, count: {type: stock, fund_type: money}}", "need `type: fund`"),
        ("issuer: {clause: a, count: {type: stock, is: short}}", "Only futures"),
        ("issuer: {clause: a, count: {type: stock, is: callable}}", "nothing can match"),
        ("issuer: {clause: a, count: {type: stock, due_within: 1 year}}", "nothing can match"),
        ("issuer: {clause: a, count: {type: []}}", "length >= 1"),
        ("issuer: {clause: a, over: nav}", "`nav` is not known"),
        ("issuer: {clause: a, over: {type: stok}}", "Did you mean `stock`?"),
        ("issuer: {clause: a, over: outstanding}", "needs `measure: quantity`"),
        ("issuer: {clause: a, max: 10}", "write 10% as 0.10"),
        ("issuer: {clause: a, cure: 10}", "not a span of time"),
        ("issuer: {}", "cites no clause"),
        ("issuer: [{clause: a}, {max: 0.2}]", "needs a later `from`"),
        ("issuer: 0.1", "a mapping is expected"),
        ("stocks: {clause: a}", "needs `min`, `max` or `ban: true`"),
        ("stocks: {clause: a, min: 0.9, max: 0.6}", "`min` is above `max`"),
        ("own: {clause: a, like: isuer}", "Did you mean `issuer`?"),
        ("collateral: {clause: a}", "needs the limit `scope`"),
        ("house-target: {clause: a}", "Set `kind`"),
    ],
)
def test_a_limit_that_could_pass_for_ever_is_refused(limit, said):
    message = refusal(f"{HEAD}limits:\n  {limit}\n")
    assert message.startswith(f"funds/x.yaml, at `limits.{limit.split(':')[0]}")
    assert said in message


def test_the_house_writes_its_own_rules_once():
    rules = "issuer: {warn: 0.2}\nstar: {count: {type: stock, tag: star}, max: 0.3, clause: 内控第3条}\n"
    issuer, star = parse(f"{HEAD}tags: [star]\nlimits:\n  issuer: {{clause: a}}\n  star:\n", rules).limits
    assert (issuer.max, issuer.warn, star.max, star.clause) == (D("0.10"), D("0.2"), D("0.3"), "内控第3条")
    assert refusal(f"{HEAD}limits:\n  issuer: {{clause: a}}\n", "issuer: {wrn: 1}").startswith(
        "limits.yaml, at `issuer`"
    )


def numbered(prefix, last, form="({})"):
    return [prefix + form.format(number) for number in range(1, last + 1)]


ITEMS = {
    "quant-hybrid": [*numbered("三(一)2", 21), *numbered("三(一)2(18)", 5, "{})")],
    "csi1000-enhanced": [
        *numbered("三(一)2(2)", 18, "{})"),
        *(f"三(一)2(2)16){mark}" for mark in "①②③④⑤"),
        *(f"三(一)2(2)18){mark}" for mark in "①②③④"),
    ],
    "ruiyun-6m": [*numbered("三(一)2", 18), *numbered("三(一)2(14)", 5, "{})"), "三(二)1"],
    "yuanxin-fof": numbered("三(二)1", 21),
    "yinhua-money": ["三(一)1", "八(一)2(4)"],
}


@pytest.mark.parametrize("fund", ITEMS)
def test_every_numbered_item_of_the_agreement_is_printed(house, fund):
    printed = house.fundops("limits", fund, "--format", "csv").stdout
    assert [item for item in ITEMS[fund] if not re.search(f"(?m)^{re.escape(item)}", printed)] == []


@pytest.mark.parametrize(
    ("fund", "without", "twenty"),
    [
        ("quant-hybrid", ("(2)", "(19)", "(20)"), ()),
        ("csi1000-enhanced", ("2)", "13)", "14)", "18)"), ()),
        ("ruiyun-6m", ("(2)", "(15)", "(16)"), ()),
        ("yuanxin-fof", ("(6)", "(7)", "(17)", "(18)"), ("(2)", "(3)")),
    ],
)
def test_each_item_has_the_cure_period_of_its_agreement(fund, without, twenty):
    prefix = re.sub(r"\(?1\)$", "", ITEMS[fund][0])
    listed = [
        limit
        for limit in parse_terms(fund, examples()[fund]).limits
        if limit.clause.removeprefix(prefix) not in ("", limit.clause)
    ]
    assert len(listed) > 20
    for limit in listed:
        item = limit.clause.removeprefix(prefix)
        usual = "3 months" if limit.id == "abs-rating" else f"{20 if item in twenty else 10} trading days"
        assert (limit.id, limit.cure) == (limit.id, "none" if item.startswith(without) else usual)


def test_the_examples_in_the_manual_load():
    def example(page):
        text = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8")
        return re.search(r"```yaml\n(.*?)```", text, re.DOTALL)[1]

    assert [rate.rate for rate in parse(example("terms.md")).fees.management] == [D("0.015"), D("0.012")]
    assert [limit.max for limit in parse(HEAD + example("limits.md")).limits] == [None, D("0.10"), D("0.08"), D("0.30")]
