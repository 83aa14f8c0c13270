# The data-quality checks. A `limit` is a ratio with no trailing zeros, so `{limit:%}` shows 0.1 as 10%.

# Any row
implausible-value.above: "{entry: }: {field} is {value}, and must be above {low}"
implausible-value.above-up-to: "{entry: }: {field} is {value}, and must be above {low} and at most {high:,}"
implausible-value.from: "{entry: }: {field} is {value}, and must be {low} or more"
implausible-value.from-up-to: "{entry: }: {field} is {value}, and must be {low} or more and at most {high:,}"
implausible-value.below-other: >-
  {entry: }: {field} is {value}, and may not be less than its {other_field}, {other_value}
dated-ahead:
  text: "{id} is dated {date}, after its folder, and is not booked until then"
  remedy: "If the date is wrong, fix it and run again."
remedy.row-or-sender: "Fix the row, or ask its sender for the file again."
remedy.rate-as-fraction: "A rate is a fraction: write 2.5% as 0.025."
remedy.without-sign: "Write it without a sign: the row's side or type gives the direction."
remedy.price-per-100: "A bond's price is for 100 yuan of face value."
remedy.accrued-per-100: "Accrued interest is for 100 yuan of face value."
remedy.income-per-10k: "It is one day's income, in yuan, on 10,000 shares."
remedy.yuan-per-unit-not-100: "Give yuan for one unit of the currency, not for 100."
remedy.coupons-in-year: "Give the number of coupons in a year."
remedy.days-in-year: "Give the days in a year: 360 or 365."

# A-shares
price-limit: >-
  {security} closed at {close} on {date}, outside the daily limit of {limit:%} around its last close of {last_close}
price-limit.ex: >-
  {security} closed at {close} on {date}, outside the daily limit of {limit:%} around its last close of {last_close}
  ({ex_price} after its corporate action)
price-limit.excused: "{breach}, but {cause}"
cause.gap-in-quotes: "it follows a gap in its quotes"
cause.new-listing: "it is a new listing"
cause.seeming-new-listing: "it seems to be a new listing"
remedy.price-or-action: >-
  Fix the price, or add or fix the corporate action: its figures are for one share, not for ten.
pre-close.action:
  text: >-
    {security} has a pre_close of {pre_close} on {date}, where its last close of {last_close} and the known corporate
    action give {ex_price}
  remedy: "Check the corporate action: its figures are for one share, not for ten, and bonus shares count too."
pre-close.no-action: >-
  {security} has a pre_close of {pre_close} on {date}, which should equal its last close of {last_close}: no corporate
  action is known
remedy.action-or-last-close: >-
  Add the corporate action to corporate_actions.csv, or fix the close of {date} if it was wrong.

# Other prices, and exchange rates
pre-close.fund:
  text: "{security} has a pre_close of {pre_close} on {date}, after a close of {last_close}"
  remedy: "Add its distribution to corporate_actions.csv."
action-repeated: "{security} goes ex on {ex_date} for the same figures as on {earlier_date}"
remedy.remove-action: "Both are booked. If the date was corrected, remove {source} and correct that day."
price-move: "{security} moved from {last_price} to {price} on {date}, more than {limit:%}"
price-move.ex: >-
  {security} moved from {last_price} ({ex_price:.4f} after its corporate action) to {price} on {date}, more than
  {limit:%}
remedy.price-or-missing-action: "Fix the price, or add the missing corporate action."
accrued-jump:
  text: "{security}'s accrued interest rose from {last_accrued} to {accrued} on {date}"
  remedy: "Give it for 100 yuan of face value."
market-missing:
  text: "No Hong Kong security has a quote on {date}, and Hong Kong was open"
  remedy: >-
    Put its prices in inbox/{date}/. If it was closed, add the day to `hong_kong_closed` under its year in calendar.yaml.
quotes-missing: "{missing} of the {quoted} holdings that were quoted have no quote on {date}: {securities}"
quotes-missing.many: "{missing} of the {quoted} holdings that were quoted have no quote on {date}: {securities}, ..."
remedy.whole-price-file: "The price file may be cut short, or another day's. Put the whole one in inbox/{date}/."
prices-unchanged:
  text: "None of the closes of {count} stocks has changed on {date}"
  remedy: "The file may be the previous day's under a new date. Ask for it again."
fx-move: "{currency} moved from {last_rate} to {rate} on {date}, more than {limit:%}"
remedy.yuan-per-unit: "Give yuan for one unit of the currency."

# New holdings, trades and cash
unknown-security.new-holding:
  text: "{security} is in no securities file"
  remedy: "Fix the code, or add the security to securities.csv."
multiplier:
  text: "{security} has a multiplier of {multiplier}, and the exchange's contract has {listed}"
  remedy: "Fix it and correct the day."
no-price.traded:
  text: "{security} is traded, and has never had a price"
  remedy: "Add its price to prices.csv."
trade-price:
  text: "Trade {trade} in {security} is at {price}, against a price of {quote} on {date}"
  remedy: "Fix the trade's price, or the day's."
trade-fees:
  text: "Trade {trade} in {security} has fees of {fees} on a consideration of {consideration:.2f}"
  remedy: "Give the fees in yuan, for the whole trade."
trade-fx: "Trade {trade} in {security} cleared at {rate}, against a central parity of {parity}"
trade-interest:
  text: "Trade {trade} in {security} has interest of {interest} on a quantity of {quantity}"
  remedy: "Give the interest in yuan, and a bond's quantity in units of 100 face."
large-movement:
  text: "The {type} {ref} of {amount:,} is over {limit:%} of net assets"
  remedy: "If it is wrong, fix it and correct the day."

# The registrar's confirmations
unknown-class.confirmed:
  text: "Confirmation {serial} is for class {share_class}, and the fund has {classes}"
  remedy: "Fix the row, or add the class to the terms."
confirmation-fee: "Confirmation {serial} leaves a fee of {fee} to the fund, out of {amount}"
confirmation-nav: >-
  Confirmation {serial} gives {amount} for {shares} shares, which does not fit the NAV of {navs: or } published for
  {trade_date}
confirmation-nav.unpublished:
  text: "Confirmation {serial} has the trade date {trade_date}, for which class {share_class} has no published NAV"
  remedy: "Fix its trade date."
remedy.confirm-again: "Ask the registrar to confirm it again."

# The NAV
income-move: "Class {share_class} earns {income} on 10,000 shares on {date}"
nav-move: "Class {share_class}'s NAV moves from {last_nav} to {nav}, more than {limit:%}"
remedy.look-for-wrong-figure: >-
  Look for a wrong quantity, amount or rate in the day's trades, deals, cash and confirmations.
