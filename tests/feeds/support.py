"""Small synthetic files of every format, and a short way to read one."""

import datetime as dt
import io
import textwrap
import zipfile
from decimal import Decimal
from functools import cache

import openpyxl
import xlwt
from msgspec.structs import replace

from fundops.demo import real_formats
from fundops.demo.real_formats import clearing, dbf
from fundops.feeds.merge import merged
from fundops.feeds.read import read
from fundops.feeds.reading import Context
from fundops.feeds.registrar import fields, totals
from fundops.model.rows.cash import DepositoryHolding, FuturesStatement, RegisteredShares
from fundops.model.rows.fund import Confirmation, Trade
from fundops.model.rows.market import CorporateAction, Fx, Price, Security
from fundops.terms.load import examples, parse_terms

D = Decimal
DAY, EVE, NEXT = dt.date(2025, 6, 12), dt.date(2025, 6, 11), dt.date(2025, 6, 13)
FUND, OTHER = "csi1000-enhanced", "quant-hybrid"
SHANGHAI, SHENZHEN, FUTURES = "B880990002", "0899990002", "88990002"  # FUND's accounts
CLASS_A, CLASS_C, OTHERS_CLASS = "990201", "990202", "990101"


@cache
def context():
    return Context({fund: parse_terms(fund, text) for fund, text in examples().items()}, day=DAY)


def reading(data, name="file", **changes):
    data = data if isinstance(data, bytes) else (textwrap.dedent(data).strip("\n") + "\n").encode()
    return merged(
        read(name, data, Context(**{"terms": context().terms, "day": DAY} | changes) if changes else context())
    )


def holds(result):
    return [finding for finding in result.findings if finding.severity == "hold"]


def bare(result):
    """Its rows, without their file and row number."""
    return [replace(row, file="", row=0) for frame in result.frames for row in frame.rows]


def rows(data, name="file", **changes):
    result = reading(data, name, **changes)
    assert [str(finding) for finding in result.findings if finding.severity != "warning"] == []
    return bare(result)


def refusal(data, name="file", **changes):
    (finding,) = holds(reading(data, name, **changes))
    assert finding.file.startswith(name) and finding.remedy
    return finding


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def xls(table):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for r, row in enumerate(table):
        for c, value in enumerate(row):
            sheet.write(
                r, c, value, xlwt.easyxf(num_format_str="yyyy-mm-dd" if isinstance(value, dt.date) else "General")
            )
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return saved.getvalue()


def jsmx(*records):
    """Each is a purchase of 1,000 shares at 10.01 with 1.20 of fees, except for the fields that it sets."""
    usual = {
        "YWLX": "001", "CJBH": "77", "JYRQ": DAY, "JSRQ": NEXT, "ZQZH": SHANGHAI, "ZQDM1": "600000", "ZQLB": "PT",
        "MMBZ": "B", "SL": "1000", "CJSL": "1000", "JG1": "10.01", "JG2": "10.01", "QSJE": "-10010.00", "JSF": "-0.70",
        "GHF": "-0.50", "SJSF": "-10011.20", "JGDM": "0000",
    }  # fmt: skip
    return dbf.table(DAY, clearing.JSMX, [usual | record for record in records])


def gh(*records):
    usual = {
        "GDDM": SHANGHAI, "GDXM": "张三", "BCRQ": DAY, "CJBH": 77, "CJSL": 1000, "ZQDM": "600000", "CJJG": "10.01",
        "CJJE": "10010", "BS": "B",
    }  # fmt: skip
    return dbf.table(DAY, clearing.GH, [usual | record for record in records])


def hk_jsmx(**changes):
    """2,000 shares bought at HKD 50.55, with HKD 110.00 of fees, cleared at 0.9123."""
    record = {
        "YWLX": "H01", "CJBH": "5", "JYRQ": DAY, "JSRQ": "20250616", "ZQZH": SHANGHAI, "ZQDM1": "00700", "CJSL": "2000",
        "JG1": "50.55", "WBJE": "-101100.00", "YHS": "-102.00", "JYF": "-8.00", "WBYSF": "-101210.00", "WBHL": "0.9123",
        "YSFJE": "-92333.88",
    } | changes  # fmt: skip
    return dbf.table(DAY, " ".join(f"{name}:20" for name in record), [record])


def ofd(kind, *records, version=22):
    names = list(dict.fromkeys(name for record in records for name in record))
    return fields.data_file(version, "99", "990", DAY, kind, names, records)


def order(**changes):
    """A subscription of 10,000.00 yuan, of which 100.00 is the sales charge, at a NAV of 1.2375."""
    return {
        "FundCode": CLASS_A, "BusinessCode": "122", "ReturnCode": "0000", "TransactionDate": EVE,
        "TransactionCfmDate": DAY, "TASerialNO": "1", "ConfirmedVol": D(8000), "ConfirmedAmount": D(10000),
        "Charge": D(100), "NAV": D("1.2375"), "DepositAcct": "6222020200112345678", "Specification": "投资人王小明",
    } | changes  # fmt: skip


def registrar_totals(kind, *records):
    usual = {"number": "01", "date": EVE, "name": "示例指数增强", "code": CLASS_A, "distributor": "001"}
    lines = (
        b"".join(fields.fixed((usual | r).get(name), *shape) for name, *shape in totals.shapes(kind)) for r in records
    )
    return b"".join(line.ljust(totals.LAYOUTS[kind].lengths[0], b"A") + b"\r\n" for line in lines)


def _trade(number, security, side, quantity, price, fees, commission=None):
    figures = {"quantity": D(quantity), "price": D(price), "fees": D(fees), "commission": commission and D(commission)}
    return Trade(trade_id=str(number), fund=FUND, date=DAY, security=security, side=side, **figures)


def _confirmation(number, kind, shares, amount, fee="0"):
    figures = {"shares": D(shares), "amount": D(amount), "fee_to_fund": D(fee)}
    where = {"fund": FUND, "share_class": "A", "trade_date": EVE, "confirm_date": DAY}
    return Confirmation(serial=f"2025061200{number}", type=kind, **where, **figures)


SECURITIES = {
    security: Security(security=security, name=name, type=kind, multiplier=D(200) if "CFE" in security else None)
    for security, name, kind in [
        ("600000.SH", "A示例银行", "stock"),  # its eighth byte is half a character
        ("600001.SH", "示例億", "stock"),  # the second byte of 億 is a bar
        ("000001.SZ", "示例科技", "stock"),
        ("00338.HK", "上米示例", "stock"),  # 上 has the byte of a line end in UTF-16, and 米 that of a bar
        ("019001.SH", "示例国债", "government_bond"),
        ("IM2506.CFE", "IM2506", "index_future"),
    ]
}
ROWS = {
    "prices": [
        Price(security="600000.SH", date=DAY, close=D("10.05"), pre_close=D("9.98")),
        Price(security="600001.SH", date=DAY, close=D("7.77"), pre_close=D("7.77"), suspended=True),
        Price(security="000001.SH", date=DAY, close=D("3402.66")),
        Price(security="000001.SZ", date=DAY, close=D("11.68"), pre_close=D("11.49")),
        Price(security="000002.SZ", date=DAY, close=D("6.59"), pre_close=D("6.63")),
        Price(security="00338.HK", date=DAY, close=D("1.32"), pre_close=D("1.3")),
        Price(security="00700.HK", date=DAY, close=D(510), pre_close=D(518)),
        Price(security="IM2506.CFE", date=DAY, close=D("6150.2"), settle=D("6148.8")),
        Price(security="IM2509.CFE", date=DAY, close=D("5950.4"), settle=D("5947.2")),
        Price(security="019001.SH", date=DAY, clean_price=D("100.25"), accrued=D("1.5"), full_price=D("101.75")),
        Price(security="250001.IB", date=DAY, clean_price=D("99.5"), accrued=D("0.25"), full_price=D("99.75")),
        Price(security="000001.OF", date=EVE, nav=D("1.2345")),
        Price(security="000002.OF", date=EVE, nav=D("2.3456")),
    ],
    "fx": [Fx(date=DAY, currency="HKD", rate=D("0.91488")), Fx(date=DAY, currency="USD", rate=D("7.1803"))],
    "corporate_actions": [CorporateAction(security="000001.SZ", ex_date=DAY, cash_per_share=D("0.362"), pay_date=DAY)],
    "trades": [
        _trade(1, "600000.SH", "buy", 1000, "10.01", "1.2", "2.00"),
        _trade(2, "600000.SH", "sell", 500, "10.04", "3.1", "1.00"),
        _trade(3, "000001.SZ", "buy", 2000, "11.6", "1.9", "4.64"),
        _trade(4, "000001.SZ", "sell", 300, "11.7", "2.05", "0.70"),
        _trade(5, "IM2506.CFE", "open_short", 2, "6140.2", "56.49"),
        _trade(6, "IM2506.CFE", "close_short", 1, "6130", "28.2"),
    ],
    "confirmations": [
        _confirmation(1, "subscribe", "8000", "9900"),
        _confirmation(2, "redeem", "400", "495", "0.62"),
    ],
    "holdings": [
        DepositoryHolding(fund=FUND, date=DAY, security=security, quantity=D(500))
        for security in ("600000.SH", "019001.SH", "000001.SZ", "00338.HK")
    ],
    "register": [RegisteredShares(fund=FUND, date=DAY, share_class="A", shares=D("1234.56"), distributor="001")],
    "futures_account": [FuturesStatement(fund=FUND, date=DAY, equity=D("5000123.45"))],
}
BROKER = """\
成交日期,证券代码,证券名称,买卖标志,成交价格,成交数量,成交金额,发生金额,手续费,佣金,印花税,过户费,成交编号,股东代码
20250612,600000,示例银行,买入,10.01,1000,10010.00,-10015.10,5.10,5.00,0.00,0.10,77,B880990002
20250612,878,示例铜业,卖出,12.50,-200,2500.00,2493.72,6.28,5.00,1.25,0.03,0102000000523180,0899990002
"""
TDX = (
    "600000 示例银行 日线 不复权\r\n      日期\t    开盘\t    最高\t    最低\t    收盘\t    成交量\t    成交额\r\n"
    "2025/06/11,9.90,10.02,9.88,9.98,1000,9950.00\r\n2025/06/12,9.98,10.08,9.95,10.05,2000,20040.00\r\n数据来源:通达信\r\n"
)
TRADES = [
    ["trade_id", "fund", "date", "security", "side", "quantity", "price", "fees"],
    ["T1", FUND, DAY, "000001.SZ", "buy", 155200, 6.18, 1239.78],
    ["T2", OTHER, DAY, "600000.SH", "sell", 2000, 10.5, 0.3],
]


@cache
def files():
    """One or more of every format, by name."""
    zqgh = "B880990002   |20250612|1200801000569171|99001   |"
    zqgh += "  500.000|019001  |100233|100538| 99.99700|499985.00|1|B|BTR|\n"
    chinabond = [{"ZQDM": "250001", "GZRQ": str(DAY), "CSJC": "银行间债券市场", "GJJJ": "99.5"}] * 2
    plain = "".join(",".join(map(str, row)) + "\n" for row in TRADES)
    return real_formats.write(DAY, ROWS, context().terms, SECURITIES) | {
        "trades.csv": plain.encode(),
        "trades.txt": plain.replace(",", "\t").encode("utf-16"),
        "trades.xlsx": xlsx(Sheet=TRADES),
        "trades.xls": xls(TRADES),
        "trades.htm": (
            "<table>" + "".join("<tr><td>" + "<td>".join(map(str, r)) for r in TRADES) + "</table>"
        ).encode(),
        "night.zip": zipped({"trades.csv": plain, "jsmx.dbf": jsmx({})}),
        "hk_jsmx.dbf": hk_jsmx(),
        "zqgh99001.txt": zqgh.encode(),
        "zzgz20250612.dbf": dbf.table(DAY, "ZQDM:10 GZRQ:10 CSJC:20 GJJJ:10.4", chinabond),
        "ccpr.json": b'{"data":{"lastDate":"2025-06-12 9:15"},"records":[{"vrtEName":"100JPY/CNY","price":"4.9799"}]}',
        "ALLOT20250612": registrar_totals("ALLOT", {"amount": D(9900), "shares": D(8000)}, {"distributor": "002"}),
        "REDEEM20250612": registrar_totals("REDEEM", {"amount": D(495), "shares": D(400), "to_fund": D("0.62")}),
        "交割单.csv": BROKER.encode("gb18030"),
        "SH#600000.txt": TDX.encode("gb18030"),
    }
