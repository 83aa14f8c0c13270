"""Two days of three funds. On the second, one price holds two of them and a statement holds the third."""

FIRST, SECOND = "2025-06-11", "2025-06-12"
PRICED = ["csi1000-enhanced", "quant-hybrid"]
BROKEN = "ruiyun-6m"
HOSTILE = "<img src=x onerror=alert(1)>'\"</script>{{7*7}}`"


def prepare(house, name="示例银行"):
    quoted = name.replace('"', '""')
    opening = "".join(
        f"{fund},bank,,,9000000\n{fund},position,{security},100000,900000\n{fund},class,A,8000000,10000000\n"
        for fund, security in [*((fund, "600001.SH") for fund in PRICED), (BROKEN, "600002.SH")]
    )
    house.put(
        FIRST,
        securities=f'security,name,type\n600001.SH,"{quoted}",stock\n600002.SH,示例电力,stock',
        prices=f"security,date,close\n600001.SH,{FIRST},10.00\n600002.SH,{FIRST},10.00",
        opening=f"fund,item,id,quantity,amount\n{opening}",
    )
    house.put(
        SECOND,
        prices=f"security,date,close\n600001.SH,{SECOND},11.50\n600002.SH,{SECOND},9.90",
        statement=f"fund,date,class,net_assets,shares,nav\n{BROKEN},{SECOND},A,10000000,8000000,1.2500",
    )
