from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fundops.cash.words import in_words, says


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        ("1409.50", "壹仟肆佰零玖元伍角"),
        ("6007.14", "陆仟零柒元壹角肆分"),
        ("1680.32", "壹仟陆佰捌拾元零叁角贰分"),
        ("107000.53", "壹拾万柒仟元零伍角叁分"),
        ("16409.02", "壹万陆仟肆佰零玖元零贰分"),
        ("325.04", "叁佰贰拾伍元零肆分"),
        ("10", "壹拾元整"),
        ("0.05", "伍分"),
        ("0.50", "伍角"),
        ("100000001", "壹亿零壹元整"),
        ("100010000", "壹亿零壹万元整"),
        ("1200300000000", "壹万贰仟零叁亿元整"),
    ],
)
def test_an_amount_in_words(amount, words):
    assert in_words(Decimal(amount)) == f"人民币{words}"


@given(st.integers(1, 10**14), st.integers(0, 13), st.integers(1, 9))
def test_words_that_differ_in_one_digit_say_another_amount(fen, place, step):
    amount = Decimal(fen) / 100
    assert says(in_words(amount), amount)
    assert not says(in_words(amount), amount + Decimal(step * 10**place) / 100)


def test_the_variants_that_the_rules_allow_are_understood():
    assert says("壹拾万零柒仟圆伍角叁分", Decimal("107000.53"))
    assert says("人民币 陸萬元正", Decimal(60000))
    assert not says("六万元整", Decimal(60000))


@pytest.mark.parametrize("amount", ["-1", "0.001"])
def test_only_yuan_and_fen_are_put_in_words(amount):
    with pytest.raises(ValueError, match="yuan and fen"):
        in_words(Decimal(amount))
