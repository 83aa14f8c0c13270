"""The thresholds of the checks: the `checks` section of the settings. Moves and shares are fractions."""

from decimal import Decimal

from msgspec import Struct


class Tolerances(Struct, frozen=True, forbid_unknown_fields=True):
    # A-shares: each board's daily limit, and how far outside it a close may lie, in yuan
    main_board_limit: Decimal = Decimal("0.10")
    growth_board_limit: Decimal = Decimal("0.20")  # ChiNext and STAR
    beijing_limit: Decimal = Decimal("0.30")
    limit_slack: Decimal = Decimal("0.01")
    new_listing_days: int = 5  # trading days without a limit
    pre_close_gap: Decimal = Decimal("0.04")  # how far above the known actions' price `pre_close` may be

    # Moves since the last value
    bond_move: Decimal = Decimal("0.10")
    convertible_move: Decimal = Decimal("0.25")
    fund_move: Decimal = Decimal("0.20")
    future_move: Decimal = Decimal("0.20")
    hong_kong_move: Decimal = Decimal("0.50")
    fx_move: Decimal = Decimal("0.03")
    nav_move: Decimal = Decimal("0.20")
    accrued_jump: Decimal = Decimal(3)  # per 100 face
    money_fund_nav: Decimal = Decimal("0.98")  # the lowest NAV of an unlisted money fund

    # A price file that is cut short, or old
    unquoted_share: Decimal = Decimal("0.2")
    unquoted_count: int = 3
    unchanged_count: int = 3
    shadow_unpriced: Decimal = Decimal("0.1")  # bonds with no price, of net assets, beyond which no deviation is known

    # Trades and dealing
    trade_price_factor: Decimal = Decimal(2)
    trade_fx: Decimal = Decimal("0.10")  # a trade's own rate, from the central parity
    fee_share: Decimal = Decimal("0.05")  # of a trade's consideration, or of a redemption
    fee_floor: Decimal = Decimal(1000)  # a fee up to this many yuan is never questioned
    cash_alert: Decimal = Decimal("0.005")  # one income or expense, as a share of net assets
    confirmation_slack: Decimal = Decimal("0.01")  # times (NAV + 1)
    cash_excess: Decimal = Decimal("0.0001")  # a payment or receipt beyond its line, as a share of net assets

    # A money fund's income per 10,000 shares in one day, up or down
    income_alert: Decimal = Decimal(5)
    income_hold: Decimal = Decimal(100)

    # The proof: the largest residual of any line, as a share of net assets
    proof: Decimal = Decimal("0.00005")  # half of a NAV's last digit
    proof_income: Decimal = Decimal("0.0000005")  # a money fund's: 0.005 of its income per 10,000 shares

    # The two books
    tail: Decimal = Decimal("1.00")  # the largest difference between them that is a tail, in yuan

    def __post_init__(self) -> None:
        for name in self.__struct_fields__:
            value = Decimal(getattr(self, name))
            if not value.is_finite() or value < 0:
                raise ValueError(f"`{name}` must be a number, zero or more")
        if self.trade_price_factor < 1:
            raise ValueError("`trade_price_factor` must be 1 or more")
