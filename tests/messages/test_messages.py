"""The catalogue of messages against the code that uses it."""

import ast
import datetime as dt
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from string import Formatter

import msgspec
import yaml

import fundops
from fundops import messages
from fundops.messages import Message, catalogue, first_wording, msg
from fundops.model.findings import Finding, finding

SOURCE = Path(fundops.__file__).parent


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def calls():
    """Each `msg(...)` in the source: where it is, its key, and the names of its figures."""
    for file in [*SOURCE.rglob("*.py"), *(SOURCE.parents[1] / "plugins").rglob("*.py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "msg":
                key = node.args[0]
                for choice in (key.body, key.orelse) if isinstance(key, ast.IfExp) else (key,):
                    yield f"{file.name}:{node.lineno}", getattr(choice, "value", None), {k.arg for k in node.keywords}


def test_every_message_has_a_template_and_the_figures_for_it():
    templates = catalogue()
    faults = [
        f"{place}: {key}"
        for place, key, figures in calls()
        if key not in templates or not placeholders(templates[key] + templates.get(f"{key}/remedy", "")) <= figures
    ]
    assert faults == []


def test_every_template_is_used_and_is_declared_once():
    declared = [
        key.value
        for file in (SOURCE / "messages" / "en").iterdir()
        for key, _ in yaml.compose(file.read_text(encoding="utf-8")).value
    ]
    assert sorted(declared) == sorted({key for _, key, _ in calls()})


def test_a_message_of_format_0001_keeps_the_figures_that_its_id_is_made_of():
    old = first_wording()
    assert [place for place, key, figures in calls() if key in old and not placeholders(old[key]) <= figures] == []


def test_figures_are_stored_exactly_and_formatted_when_shown(monkeypatch):
    templates = {"short": "{fund} is {amount:,} short on {date}: {causes:; }", "cause": "{count} trades"}
    monkeypatch.setattr(messages, "catalogue", lambda: templates)
    causes = [msg("cause", count=2), "{a user's text}"]
    message = msg("short", fund="f", amount=Decimal("98765432109876.50"), date=dt.date(2027, 1, 4), causes=causes)

    stored = msgspec.json.decode(msgspec.json.encode(message), type=Message)

    assert (stored, hash(stored)) == (message, hash(message))
    assert str(stored) == "f is 98,765,432,109,876.50 short on 2027-01-04: 2 trades; {a user's text}"


def test_a_key_that_is_gone_from_the_catalogue_still_shows_its_figures():
    assert str(Message("gone", {"amount": "1.50"})) == "gone (amount: 1.50)"


def test_an_id_covers_the_figures_and_not_the_detail():
    def id_of(**figures):
        return finding("hold", Message("new-rule", figures), "600000.SH").id

    assert id_of(price="10", detail="a") == id_of(price="10", detail="b") != id_of(price="11", detail="a")


def test_a_sentence_stored_by_format_0001_keeps_its_id_and_text():
    stored = b'{"rule":"nav-move","severity":"hold","message":"It moves","remedy":"Look.","subject":"A","row":2}'
    old = msgspec.json.decode(stored, type=Finding)

    assert (old.id, str(old)) == (sha256(b"nav-move|A|It moves").hexdigest()[:10], "row 2: It moves. Look.")
