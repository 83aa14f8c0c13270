import pytest

from tests.books.fund import Fund


@pytest.fixture
def fund(house):
    return Fund(house)
