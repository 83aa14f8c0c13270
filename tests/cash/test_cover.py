from tests.cash.fund import TRADES, Fund, S

DEALS = "deal_id,fund,date,type,counterparty,principal,rate,maturity,market"


def test_a_purchase_that_the_bank_cannot_settle_alerts_tonight(house):
    fund = Fund(house, "ruiyun-6m", stock=7_200_000)
    fund.put("2025-06-10", "trades", TRADES, f"1,@,#,{S},buy,150000,10,0")
    fund.run("2025-06-10")
    alert = house.one("findings", rule="settlement-shortfall")
    assert (alert["date"], alert["severity"]) == ("2025-06-10", "alert")
    assert "500,000.00 short" in alert["message"]
    assert "by 12:00" in alert["remedy"] and "600,000.00" in alert["remedy"]  # or pledge 120%
    assert fund.told("cash-shortfall") == []


def test_subscriptions_due_at_four_do_not_cover_a_settlement_at_ten(house):
    fund = Fund(house, stock=3_550_000)
    fund.put("2025-06-10", "trades", TRADES, f"1,@,#,{S},buy,150000,10,0")
    fund.deal("2025-06-10", "2025-06-09", ("subscribe", 800_000))
    fund.run("2025-06-10")
    assert len(fund.told("settlement-shortfall")) == 1
    house.amend("quant-hybrid", settlement={"in_by": "09:30"})
    fund.run("2025-06-10")
    assert fund.told("settlement-shortfall") == []


def test_a_redemption_that_is_not_covered_warns_and_then_alerts(house):
    fund = Fund(house, stock=3_550_000)
    fund.deal("2025-06-10", "2025-06-09", ("redeem", 1_000_001))
    fund.run("2025-06-11")
    message = "The payments due by 2025-06-12 leave the bank 1.00 short"
    assert fund.told("cash-shortfall") == [("2025-06-10", "warning", message), ("2025-06-11", "alert", message)]


def test_a_fund_valued_two_days_late_is_still_warned_tonight(house):
    fund = Fund(house, "yuanxin-fof", stock=7_200_000)
    fund.put("2025-06-10", "deals", DEALS, "1,@,#,deposit,B,360000,0.01,2025-06-13,")
    fund.deal("2025-06-11", "2025-06-09", ("subscribe", 5000))
    fund.put("2025-06-11", "trades", TRADES, f"1,@,#,{S},buy,70000,10,7")
    fund.run("2025-06-11")  # values 9 June
    message = "The bank's 640,000.00 is 60,007.00 short of the exchange settlement of 700,007.00 on 2025-06-12"
    assert fund.told("settlement-shortfall") == [("2025-06-09", "alert", message)]
    house.run("2025-06-12", "2025-06-17")
    assert fund.show("cash", "balance", date="2025-06-09")[-1:] == fund.show("cash", "balance", date="2025-06-13")


def test_the_forecast_comes_true(house):
    fund = Fund(house, "ruiyun-6m", bank=72_000_000, more=["position,240001.IB,10000,1000000"])
    bond = "security,name,type,coupon_rate,frequency,interest_start,maturity"
    house.put(
        "2025-06-09", {"securities-2.csv": f"{bond}\n240001.IB,示例,government_bond,0.02,1,2024-06-14,2025-06-14"}
    )
    house.put("2025-06-09", {"prices-2.csv": "security,date,full_price\n240001.IB,2025-06-09,100"})
    deals = ("1,@,#,deposit,B,3600000,0.01,2025-06-14,", "2,@,#,repo,B,3650000,0.02,2025-06-12,IB")
    fund.put("2025-06-10", "deals", DEALS, *deals)
    fund.run("2025-06-16")
    assert fund.show("cash", "value_date kind amount balance", date="2025-06-10") == [
        ("2025-06-10", "bank", "", "72050000.00"),
        ("2025-06-12", "repo", "-3650400.00", "68399600.00"),  # 200 a day
        ("2025-06-16", "coupon", "20000.00", "68419600.00"),  # Saturday's money comes on Monday
        ("2025-06-16", "deposit", "3600600.00", "72020200.00"),  # 100 a day
        ("2025-06-16", "principal", "1000000.00", "73020200.00"),
    ]
    assert fund.show("cash", "balance", date="2025-06-16") == [("73020200.00",)]


def test_repo_collateral_falls_short_when_its_rate_is_cut(house):
    fund = Fund(house, "csi1000-enhanced", bank=72_000_000, more=["position,019001.SH,10000,1000000"])
    house.put("2025-06-09", {"securities-2.csv": "security,name,type\n019001.SH,示例国债,government_bond"})
    house.put("2025-06-09", {"prices-2.csv": "security,date,clean_price\n019001.SH,2025-06-09,100"})
    fund.put("2025-06-10", "deals", DEALS, "1,@,#,repo,中国结算,900000,0.02,2025-06-24,SH")
    fund.put("2025-06-11", "pledges", "fund,security,pledged", "@,019001.SH,99999")  # more than is held
    fund.put("2025-06-11", "pledge_rates", "security,conversion_rate", "019001.SH,0.90")
    fund.put("2025-06-12", "pledge_rates", "security,conversion_rate", "019001.SH,0.85")
    fund.run("2025-06-12")
    assert [finding[0] for finding in fund.told("collateral-unchecked")] == ["2025-06-10"]
    alert = house.one("findings", rule="collateral-shortfall")
    assert alert["date"] == "2025-06-12" and "50,000.00 short" in alert["message"] and "2025-06-16" in alert["remedy"]
