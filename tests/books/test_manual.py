import re
import shlex
from pathlib import Path

from fundops.model.decisions import kinds
from tests.books.fund import MON

PAGE = Path(__file__).resolve().parents[2] / "docs" / "special-days.md"


def test_the_commands_of_special_days_are_accepted_and_cover_every_decision(house):
    house.amend("quant-hybrid", classes={"C": {"code": "990102"}})
    house.put(
        MON,
        opening="""
        fund,item,id,quantity,amount
        quant-hybrid,bank,,,1200000
        quant-hybrid,class,A,1000000,1200000
        ruiyun-6m,bank,,,1000000
        ruiyun-6m,class,A,1000000,1000000
        """,
    )
    house.run(MON)
    commands = [shlex.split(line) for line in re.findall(r"^fundops (.*)", PAGE.read_text("utf-8"), re.MULTILINE)]
    for words in commands:
        house.fundops(*words)
    ours = {name for name, kind in kinds().items() if kind.__module__.endswith("decisions.books")}
    assert {words[1] for words in commands if words[0] == "decide"} == ours
