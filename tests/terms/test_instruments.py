"""The table of instruments, and the example that CONTRIBUTING.md adds to it."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import fundops
from fundops.books import chart
from fundops.terms.instruments import BONDS, INSTRUMENTS
from tests.books.fund import MON, TUE, D, Fund, r
from tests.reports.scenes import filed, page_rows, sheet_rows
from tests.support import House

ROOT = Path(__file__).parents[2]


def test_each_type_has_its_own_names_and_code():
    names = [name for instrument in INSTRUMENTS.values() for name in (instrument.chinese, *instrument.spellings)]
    # At amortised cost all bonds share one account.
    codes = [(name in BONDS or instrument.account, instrument.table_code) for name, instrument in INSTRUMENTS.items()]
    assert (len(set(names)), len(set(codes))) == (len(names), len(codes))
    assert chart.CODES.keys() >= chart.SECURITY_ACCOUNTS


def test_a_type_of_bond_needs_only_its_declaration(tmp_path):
    """The lists are made on import, so this runs in a new process, on a copy of the source."""
    example = re.search(r"```python\n(.*?) *```", (ROOT / "CONTRIBUTING.md").read_text("utf-8"), re.S)[1]
    source = shutil.copytree(Path(fundops.__file__).parent, tmp_path / "fundops") / "terms" / "instruments.py"
    source.write_text(source.read_text("utf-8").replace("}  # fmt: skip", textwrap.dedent(example) + "}", 1), "utf-8")
    script = f"import sys; from {__name__} import hold_commercial_paper; hold_commercial_paper(sys.argv[1])"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    subprocess.run([sys.executable, "-c", script, tmp_path / "home"], env=environment, check=True)


def hold_commercial_paper(path):
    house = House(path, taxes=True)
    fund, code = Fund(house), "042501.IB"
    house.amend(fund.id, limits={"paper": {"assumed": True, "count": {"type": "company_paper"}, "max": "0.9"}})
    fund.hold(
        code,
        10_000,
        1_000_000,
        "短融",
        issuer="示例公司",
        coupon_rate="0.0365",
        frequency=1,
        interest_start=MON,
        maturity="2026-06-09",
    )
    fund.price(MON, code, clean_price=100)
    fund.price(TUE, code, clean_price="100.5")
    daily = r(10_000 * D("3.65") / 365 * D("0.8"))  # a fifth is withheld
    fund.open(1_000_000 - daily, A=2_000_000)
    fund.run(MON, "2025-06-30")

    assert fund.position(TUE, code, "market_value", "interest") == (1_005_000, 2 * daily)
    vat = r(daily * D("0.03") / D("1.03"))
    assert fund.lines(TUE)["taxes"] == -vat - r(vat * D("0.12"))
    assert fund.rows("limits", MON)[0]["value"] == r((1_000_000 + daily) / 2_000_000, 6)

    table = filed(house, "valuation-table", date=TUE)
    assert sheet_rows(table, "估值表")["1103.5C"][0].value == "银行间短期融资券"
    twin = Fund(House(f"{path}-twin"))
    twin.house.fundops("open", twin.id, table)
    (securities,) = twin.house.path.glob("inbox/**/securities*.csv")
    assert "commercial_paper" in securities.read_text("utf-8-sig")

    house.fundops("reports", "2025-07-01")
    assert page_rows(filed(house, "quarterly", ".html"))["企业短期融资券"][0] == f"{1_005_000 + 22 * daily:,}"
