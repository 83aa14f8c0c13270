from decimal import Decimal

import pytest

from tests.simulation.evenings import Evenings, check_against, clean_books, span

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
DATES = span(24)  # from September into November: two fee payments, a holiday and a distribution


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    return clean_books(tmp_path_factory.mktemp("clean"), DATES)


@pytest.mark.parametrize(("database", "seed"), [("sqlite", 1), ("sqlite", 2), ("postgresql", 1)], indirect=["database"])
def test_months_of_trouble_end_in_the_books_of_a_clean_run(tmp_path, database, clean, seed):
    evenings = Evenings(tmp_path, DATES, f"{seed} {bool(database)}", database).play()

    assert evenings.played.total() >= 20
    assert sum(Decimal(row["amount"]) for row in clean["payments"]) > 0
    check_against(clean, evenings.house)


def test_a_close_and_a_correction_survive_a_failure_at_each_write_in_turn(tmp_path, database):
    dates = span(2)
    evenings = Evenings(tmp_path / "troubled", dates, 0, database)
    for day in dates:
        evenings.deliver(day)
    evenings.close(dates[0])
    prices = evenings.folder(dates[1]) / "prices.csv"
    evenings.fees_fall_due = lambda _: False
    evenings.file_replaced(dates[1])
    wrong = prices.read_bytes()

    evenings.fail_each_write(lambda: evenings.close(dates[1]))
    evenings.deliver(dates[1])
    evenings.fail_each_write(lambda: evenings.correct(dates[1]))

    assert prices.read_bytes() != wrong
    assert evenings.house.show("corrections")
    assert evenings.played["write_fails"] > 60
    check_against(clean_books(tmp_path / "clean", dates), evenings.house)
