"""Seeded chance, in exact decimals."""

import random
from decimal import ROUND_HALF_UP, Decimal


def rounded(value, places=2):
    return Decimal(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


class Dice(random.Random):
    def one_in(self, n):
        return self.randrange(n) == 0

    def number(self, low, high, places=2):
        low, high = (int(Decimal(str(bound)).scaleb(places)) for bound in (low, high))
        return Decimal(self.randint(low, high)).scaleb(-places)

    def maybe(self, value, n=2):
        return value if self.one_in(n) else None
