import pytest

from fundops.demo.real_formats import dbf
from fundops.model.rows.market import Fx, Price, Security
from tests.feeds.support import DAY, ROWS, D, files, reading, refusal, rows, xlsx

SHANGHAI = [row for row in ROWS["prices"] if row.security.endswith(".SH") and row.close]


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("mktdt00.txt", SHANGHAI),
        ("mktdt04.txt", [row for row in ROWS["prices"] if row.security.endswith(".HK")]),
        ("cashsecurityclosemd_20250612.xml", [row for row in ROWS["prices"] if row.security.endswith(".SZ")]),
        ("20250612_1.csv", [row for row in ROWS["prices"] if row.settle]),
        ("20250612bond_valuation.txt", [row for row in ROWS["prices"] if row.clean_price]),
        ("人民币汇率中间价.csv", ROWS["fx"]),
    ],
)
def test_a_file_is_known_by_its_content_whatever_bytes_its_names_have(name, wanted):
    assert rows(files()[name], "renamed") == wanted
    assert reading(files()[name], name).findings == []


def test_the_shanghai_names_are_the_awkward_ones():
    data = files()["mktdt00.txt"]
    assert b"|A" + "示例银".encode("gbk") + b"\xd0|" in data and "億".encode("gbk").endswith(b"|")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_quotes_saved_again_by_an_editor_give_the_same_rows_and_a_warning(encoding):
    text = files()["mktdt00.txt"].replace(b"\xd0|", b" |").decode("gbk").replace("\n", "\r\n")
    assert rows(text.encode(encoding)) == SHANGHAI
    assert [finding.rule for finding in reading(text.encode(encoding)).findings] == ["checksum"]


def test_quotes_taken_before_the_close_are_refused():
    lines = [line.split(b"|") for line in files()["mktdt00.txt"].replace("億".encode("gbk"), b"  ").split(b"\n")]
    for line in lines[1:-2]:
        line[10] = b"      0.000"
    assert refusal(b"\n".join(b"|".join(line) for line in lines)).rule == "intraday"
    assert refusal(files()["mktdt04.txt"].replace(b"-16:10:", b"-15:10:")).rule == "intraday"
    assert "before settlement" in refusal(files()["20250612_1.csv"].replace(b"6148.8", b"--")).message


def test_a_close_outside_the_day_s_range_holds_only_its_security():
    data = files()["mktdt00.txt"].replace(b"10.050|      0.000", b"19.050|      0.000", 1)
    assert (refusal(data).subject, refusal(data).row) == ("600000.SH", 2)


def test_a_shenzhen_stock_at_zero_has_no_price():
    data = files()["cashsecurityclosemd_20250612.xml"].replace(b"11.6800", b"0.0000").replace(b"1000000.00", b"0", 1)
    assert rows(data)[0] == Price(security="000001.SZ", date=DAY, pre_close=D("11.49"), suspended=True)


def test_a_file_with_no_date_in_it_takes_its_name_s_then_its_folder_s():
    data = files()["cashsecurityclosemd_20250612.xml"]
    assert str(rows(data, "cashsecurityclosemd_20250611.xml")[0].date) == "2025-06-11"
    assert "date" in refusal(data, day=None).message


def test_the_shenzhen_list_describes_its_shares_and_leaves_their_other_columns_alone():
    security = (
        "<Security><SecurityID>{}</SecurityID><Symbol>示例科技 </Symbol><SecurityType>{}</SecurityType>"
        "<ListDate>20250612</ListDate><OutstandingShare>900.00</OutstandingShare></Security>"
    )
    text = f"<Securities>{security.format('300001', 3)}{security.format('123001', 8)}</Securities>"
    assert rows(text) == [
        Security(security="300001.SZ", name="示例科技", type="stock", outstanding=D(900), list_date=DAY)
    ]


def test_the_futures_exchange_s_xml_is_read_without_its_options():
    quote = (
        "<dailydata><instrumentid>{}</instrumentid><tradingday>20250612</tradingday><closeprice>6150.2</closeprice>"
        "<settlementprice>{}</settlementprice></dailydata>"
    )
    text = f"<dailydatas>{quote.format('IM2506', '6148.8')}{quote.format('MO2506-C-6000', 0)}</dailydatas>"
    assert rows(text) == [Price(security="IM2506.CFE", date=DAY, close=D("6150.2"), settle=D("6148.8"))]


def test_a_bond_with_three_codes_is_priced_in_each_market():
    data = files()["20250612bond_valuation.txt"].replace(b"019001    |          |          ", b"019001|101001|10001")
    assert [row.security for row in rows(data)[:3]] == ["019001.SH", "101001.SZ", "010001.IB"]


def test_chinabond_s_recommended_end_of_day_valuation_is_taken():
    usual = {"ZQDM": "250001", "GZRQ": "2025-06-12", "CSJC": "银行间债券市场", "YJLX": "0.24", "RZYJLX": "0.25"}
    records = [usual | {"GJJJ": "98", "RZGJQJ": "98.25"}, usual | {"GJJJ": "99.5", "RZGJQJ": "99.75", "KXD": "推荐"}]
    data = dbf.table(DAY, "ZQDM:10 GZRQ:10 CSJC:20 GJJJ:9.4 YJLX:9.4 RZGJQJ:9.4 RZYJLX:9.4 KXD:8", records)
    assert rows(data) == [row for row in ROWS["prices"] if row.security == "250001.IB"]
    sheet = [["债券代码", "估值日期", "流通场所", "日间估价全价", "估价净价"], [250001, DAY, "银行间", 99.74, 99.5]]
    assert rows(xlsx(Sheet=sheet)) == [Price(security="250001.IB", date=DAY, clean_price=D("99.5"))]


def test_central_parity_is_per_unit_and_inverted_currencies_are_left_out():
    yen = Fx(date=DAY, currency="JPY", rate=D("0.049799"))
    assert rows(files()["ccpr.json"]) == [yen]
    wanted = [ROWS["fx"][0], yen]
    assert rows("日期,港元,日元,韩元\n2025-06-12,91.488,4.9799,19068") == wanted
    assert rows("日期,HKD/CNY,100JPY/CNY,CNY/KRW\n2025-06-12,0.91488,4.9799,190.68") == wanted
    assert refusal("日期,港元\n2025-06-12,0.91488").subject == "HKD"
