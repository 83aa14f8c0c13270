import datetime as dt
import re
from decimal import Decimal
from pathlib import Path

import pytest

from fundops.api import FundopsError, open_home
from fundops.views import views
from tests.two_funds import FIRST, HYBRID, MON, TUE, hybrid_fees, opened, quote

FEES = hybrid_fees(Decimal(3_000_000))


def test_the_manuals_example_runs_a_day_accepts_a_finding_and_reads_the_nav(house, monkeypatch):
    opened(house).run(MON)
    quote(house, TUE, first="12.00")
    monkeypatch.setenv("FUNDOPS_HOME", str(house.path))
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")

    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names := {})

    assert names["navs"].net_assets.tolist() == [Decimal(3_000_000), 3_200_000 - FEES]
    assert {type(value) for value in names["navs"].nav} == {Decimal}


def test_a_correction_is_previewed_made_and_verified(house):
    api = open_home(opened(house, TUE).path)
    assert [(day, outcome.done) for day, outcome in api.run(MON, TUE).items()] == [
        (dt.date(2025, 6, 9), 2),
        (dt.date(2025, 6, 10), 2),
    ]
    decision = api.decide("fair-value", HYBRID, TUE, by="Li", reason="agreed", security=FIRST, price=Decimal("9.50"))

    (change,) = api.correct(TUE, "a fair value", dry_run=True).changed
    assert (change.corrected_net_assets, api.show("corrections").empty) == (2_950_000 - FEES, True)

    api.correct(TUE, "a fair value")
    assert api.show("nav", fund=HYBRID, date=TUE).version.tolist() == [2]
    assert api.verify().differences == []

    api.withdraw(decision, by="Li", reason="not agreed after all")
    assert api.show("decisions").status.tolist() == ["withdrawn"]
    assert all(tuple(api.show(name).columns) == view.columns for name, view in views().items())


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda api: api.decide("swing", HYBRID, TUE, by="Li", reason="x", factor=0.005), "is a float"),
        (lambda api: api.decide("fair-value", HYBRID, TUE, by="Li", reason="x", security=FIRST), "`price`"),
        (lambda api: api.decide("liquidate", HYBRID, TUE, by="Li", reason="x", costs="1"), "has no `costs`"),
        (lambda api: api.run("10/06/2025"), "is not a date"),
        (lambda api: api.run(TUE, funds=HYBRID), "is a list"),
        (lambda api: api.show("navs"), "Choose from"),
        (lambda api: api.show("nav", fund="typo"), "funds/typo.yaml"),
    ],
)
def test_a_mistake_is_refused_by_name(house, call, says):
    with pytest.raises(FundopsError, match=says):
        call(open_home(house.path))
