"""Every file that others wrote is read, or refused for its own reason."""

import pytest

from tests.feeds.support import D, bare, holds, reading

READ = {
    "bond-valuation/20180302BOND_VALUATION.txt": {"prices": 7},
    "bond-valuation/zzgz20180419.dbf": {"prices": 44},
    "broker/huaxi_tab_separated.xls": {"trades": 2, "deals": 2},
    "cfmmc/cusfund.txt": {"futures_account": 3},
    "cfmmc/holddata.txt": {"holdings": 1},
    "cfmmc/trddata.txt": {"trades": 39},
    "chinaclear/empty/gh.dbf": {"trades": 0},
    "chinaclear/empty/jsmx02.dbf": {"trades": 0},
    "chinaclear/empty/sjsdz.dbf": {"holdings": 0},
    "chinaclear/empty/sjsmx1.dbf": {"trades": 0},
    "chinaclear/empty/zqye.dbf": {"holdings": 0},
    "chinaclear/hk_zqye.dbf": {"holdings": 7},
    "chinaclear/sh_bond_zqye.dbf": {"holdings": 3},
    "chinaclear/sh_bonus_listing_zqbd.dbf": {},
    "chinaclear/sh_bonus_shares_zqbd.dbf": {},
    "chinaclear/sh_coupon_jsmx.dbf": {"trades": 0},
    "chinaclear/sh_dividend_jsmx.dbf": {"trades": 0},
    "chinaclear/sh_dividend_zqbd.dbf": {},
    "chinaclear/sh_foxpro_resaved_gh.dbf": {"trades": 1},
    "chinaclear/sh_lof_trades_gh.dbf": {"trades": 4},
    "chinaclear/sh_lof_trades_jsmx.dbf": {"trades": 4},
    "chinaclear/sh_repo_maturity_jsmx.dbf": {"trades": 0},
    "chinaclear/sh_star_trades_gh.dbf": {"trades": 2},
    "chinaclear/sh_star_trades_jsmx.dbf": {"trades": 2},
    "chinaclear/sh_treasury_trades_jsmx.dbf": {"trades": 16},
    "chinaclear/sh_treasury_trades_zqgh.txt": {"trades": 16},
    "chinaclear/sh_zqye.dbf": {"holdings": 8},
    "chinaclear/sz_bond_redemption_sjsjg.dbf": {},
    "chinaclear/sz_coupon_sjsjg.dbf": {},
    "chinaclear/sz_etf_creation_sjsmx11016.DBF": {"trades": 0},
    "chinaclear/sz_etf_trades_sjsmx1.dbf": {"trades": 3},
    "chinaclear/sz_lof_trades_sjsmx1.dbf": {"trades": 4},
    "chinaclear/sz_repo_maturity_sjsmx1.dbf": {"trades": 0},
    "chinaclear/sz_repo_open_sjsmx1.dbf": {"trades": 0, "deals": 22},
    "chinaclear/sz_sjsdz.dbf": {"holdings": 8},
    "fx/人民币汇率中间价.xlsx": {"fx": 223 * 10},
    "ofd/OFD_98_678_20220302_04.TXT": {"confirmations": 4},
    "ofd/OFD_99_678_20220302_04.TXT": {"confirmations": 6},
    "ofd/OFI_98_678_20220302.TXT": {},
    "ofd/OFI_99_678_20220302.TXT": {},
    **{f"ofd/empty-templates/v{version}_04.TXT": {"confirmations": 0} for version in (20, 21, 22)},
    **{f"ofd/empty-templates/v{version}_05.TXT": {"register": 0} for version in (20, 21, 22)},
    **{f"ofd/empty-templates/v{version}_06.TXT": {} for version in (20, 21, 22)},
    **{f"ofd/empty-templates/v{version}_07.TXT": {"prices": 0} for version in (21, 22)},
    "reference/CSRCINDUSTRY20180416.csv": {"securities": 3526},
    "sse/mktdt00_20160115.txt": {"prices": 5040 - 1},
    "sse/mktdt04_20230515.txt": {"prices": 658},
    "szse/cashsecurityclosemd_20180419.xml": {"prices": 4},
    "ta-accounting/BONUS20220531_610_54": {},
    "vendors/baostock_unadjusted.csv": {"prices": 78},
    "vendors/tdx_SZ#000001.txt": {"prices": 7516},
    "vendors/tushare_daily_000001.SZ.csv": {"prices": 1194},
    "vendors/tushare_daily_indexed_000001.SZ.csv": {"prices": 269},
    "vendors/tushare_fund_nav.csv": {"prices": 7496},
}
REFUSED = {
    "chinaclear/hk_jsmx.dbf": "the net amount is 4042882.89",
    "chinaclear/sh_not_adding_up_jsmx.dbf": "the net amount is -3307.60",
    "chinaclear/szhk_sjsmx1.dbf": "a sale that pays out cash",
    "ofd/bank-variant/OFD_037_999_20211025_03.TXT": "714 bytes, where its fields take 665",
    "ofd/count-mismatch/OFD_98_678_20220302_04.TXT": "says 4 records, and it has 5",
    "sse/mktdt00_20221208_intraday_utf8_cut.txt": "says 3,462 records, and it has 1,072",
    "vendors/akshare_stock_zh_a_hist.csv": "names no security",
    "vendors/akshare_stock_zh_a_hist_bom.csv": "names no security",
    "vendors/baostock_adjusted.csv": "adjustment flag is '2'",
    "vendors/tdx_SH#600000_gbk_adjusted.txt": "前复权",
    "vendors/windstyle_600000.SH.CSV": "no A-share trades at 3.3904",
}


def sample(shared, path, name=None):
    return reading((shared / "samples" / path).read_bytes(), name or path.rpartition("/")[2], day=None)


@pytest.mark.parametrize("path", READ)
def test_it_is_read(shared, path):
    result = sample(shared, path)
    assert [finding for finding in result.findings if finding.severity != "warning"] == []
    assert {frame.feed: len(frame.rows) for frame in result.frames} == READ[path]


@pytest.mark.parametrize("path", REFUSED)
def test_it_is_refused(shared, path):
    assert REFUSED[path] in holds(sample(shared, path))[0].message


def test_the_rest_are_valuation_tables_or_dictionaries(shared):
    all_paths = {
        file.relative_to(shared / "samples").as_posix() for file in (shared / "samples").rglob("*") if file.is_file()
    }
    for path in all_paths - {*READ, *REFUSED}:
        result = sample(shared, path)
        if path.endswith(".tsv"):
            assert [finding.rule for finding in result.findings] == ["unknown-file"], path
        else:
            assert (holds(result), result.frames[0].feed) == ([], "statement"), path


def test_shanghai_s_close_is_not_its_last_trade_and_a_suspended_stock_is_marked(shared):
    prices = {row.security: row for row in bare(sample(shared, "sse/mktdt00_20160115.txt"))}
    assert prices["600000.SH"].close == D("17.580")
    idle = [row for row in prices.values() if row.suspended and row.security.startswith("60")]
    assert len(idle) > 70 and all(row.close == row.pre_close for row in idle)


def test_akshare_s_history_is_read_once_its_name_has_the_code(shared):
    result = sample(shared, "vendors/akshare_stock_zh_a_hist_bom.csv", "000001.csv")
    assert (holds(result), bare(result)[0].security, bare(result)[0].close) == ([], "000001.SZ", D("11.55"))


def test_a_broker_s_repo_earns_what_the_broker_paid(shared):
    (deal, _) = sample(shared, "broker/huaxi_tab_separated.xls").frames[1].rows
    assert round(deal.principal * deal.rate * (deal.maturity - deal.date).days / 365, 2) == D("6.49")
