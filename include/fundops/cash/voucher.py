"""A payment instruction (划款指令) as a page to print and sign."""

from fundops.cash.words import in_words
from fundops.documents.content import Block, Cell, Content, Facts, chinese_date
from fundops.documents.document import Document
from fundops.documents.html import to_html
from fundops.model.cash import Payment
from fundops.terms.payments import BankAccount

_BLANK = "【待填】"


def voucher(payment: Payment) -> Document:
    facts: list[tuple[str, Cell]] = [
        ("指令编号", f"{payment.fund}/{payment.id}"),
        ("款项事由", payment.purpose),
        ("支付日期", chinese_date(payment.pay_date)),
        ("到账时间", f"当日 {payment.pay_by} 前" if payment.pay_by else "当日"),
        *_account("付款", payment.payer),
        *_account("收款", payment.payee),
        ("金额（小写）", f"¥{payment.amount:,.2f}"),
        ("金额（大写）", in_words(payment.amount)),
    ]
    blocks: list[Block] = [Facts(facts)]
    if payment.adjustment:
        way = "补付" if payment.adjustment > 0 else "扣回"
        blocks.append(f"本指令金额已含对此前指令的调整：{way} {abs(payment.adjustment):,.2f} 元。")
    content = Content(
        "划款指令",
        blocks,
        subtitle=f"依据 {chinese_date(payment.raised_on)} 账务生成",
        stamp="支付日已过：如已划付，本指令仅作存档，请勿重复支付" if payment.after_the_day else "",
        signed=["经办：＿＿＿＿＿＿　复核：＿＿＿＿＿＿　签发：＿＿＿＿＿＿", "", "基金管理人（预留印鉴）"],
    )
    return Document(payment.fund, payment.raised_on, "payment", f"payment-{payment.id}.html", to_html(content))


def _account(side: str, account: BankAccount) -> list[tuple[str, Cell]]:
    parts = (("户名", account.name), ("账号", account.number), ("开户行", account.bank))
    return [(side + label, text or _BLANK) for label, text in parts]
