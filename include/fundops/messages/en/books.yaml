# The manager's book: its findings and holds, their remedies, and the pieces that they quote.

# A field that is left empty
missing-field.needed:
  text: "{subject} has no {field}, which {need} needs"
  remedy: "Fill it in."
need.amortised-cost: "amortised cost"
need.coupon: "its coupon"
need.merger: "a merger"
need.redemption: "a redemption"
need.event: "an event of kind {kind}"
need.lending: "a loan of securities"
need.election: "an election to {type}"
need.future: "a future"
need.opening: "the opening"
need.deal: "a deal"

# Prices
unknown-security.book:
  text: "{security} is not a known security"
  remedy: "Add it to securities.csv."
no-fx.book:
  text: "{security} is priced in {currency}, for which there is no rate"
  remedy: "Deliver the central parity in fx.csv."
remedy.resume-valuation: >-
  When it ends: `fundops decide resume-valuation --fund {fund} --date {date} --by NAME --reason TEXT`, then run the days
  from {date}.
valuation-suspended.decided: "valuation is suspended by {decision}: {reason}"
stale-price.last-one:
  text: "{security} has no price for {date}, and is valued at its last one, of {price_date}"
  remedy: "If that price is not fair, see `fundops decide fair-value --help`."
stale-fx.converted: "{security} is converted at the rate of {date}"
lock-up.no-underlying:
  text: "{security} is locked up, but takes no liquidity discount"
  remedy: "Name the listed share as its `underlying`."
remedy.deliver-two-index-closes: "Deliver its closes of {price_date} and {date} in prices.csv."
no-index.followed: "{security} follows {index} by {decision}, and that index lacks a close"
default.no-price-since:
  text: "{security} defaulted on {default_date}, and has had no price since"
  remedy: "Deliver the valuer's price, or agree one with `fundops decide fair-value`."
bond-close:
  text: "{security} has no valuer's price, and is valued at its exchange close"
  remedy: "Deliver its clean_price or full_price."
no-fixing:
  text: "{security} was reset on {reset_date}, and still accrues at its earlier rate"
  remedy: "Give the new rate in schedules.csv."
no-price.never-priced: "{security} has never had a price"
remedy.deliver-first-price: >-
  Deliver its {basis} in prices.csv, or agree a price with `fundops decide fair-value`. If it is not listed yet, give
  its list_date in securities.csv.
basis.close: "close"
basis.nav: "nav"
basis.settlement: "settlement"
basis.clean-price: "clean price"
basis.full-price: "full price"
basis.par: "par"
missing-field.listing:
  text: "{security} has no listing"
  remedy: "Give its listing: an etf or closed fund is valued at its close, an lof at its NAV."
lock-up.discount-range:
  text: "{security} has a discount of {discount}"
  remedy: "Give a fraction, such as 0.05."
lock-up.few-returns:
  text: "the lock-up discount of {security} needs {needed} daily returns of {listed}, and there are {count}"
  remedy: "Deliver its earlier closes in prices.csv, or the valuer's `discount` for {security}."
idle-decision:
  text: "{decision} prices {security}, which the fund does not hold"
  remedy: "If it names the wrong security, withdraw it."
remedy.deliver-index-closes: "Deliver them from {date} on."
no-index.suspended: "{security} has no close, and {index} lacks the closes that would show whether that matters"
remedy.agree-index-return: >-
  Agree a method with the custodian: `fundops decide index-return --fund {fund} --date {date} --security {security}
  --index {index} --by NAME --reason TEXT`.
suspended-stock: >-
  {security} last closed on {price_date}. Moved with {index} it would be valued at {indexed_price}, not {price}, and change
  net assets by {effect} ({share:.2%})

# Bonds
matured.still-held:
  text: "{security} matured on {maturity}, and the fund still holds it"
  remedy: "Fix its maturity or the trade, or give its default_date."
bond-terms.unknown-coupon:
  text: "the accrued interest of {security} fell to {accrued}, so it paid a coupon that its terms do not show"
  remedy: "Give its coupon_rate, frequency and interest_start."
bond-terms.over-repaid:
  text: "the repayments of {security} add up to more than 100"
  remedy: "Fix schedules.csv: each is in yuan for 100 of original face."
bond-terms.odd-frequency:
  text: "{security} has a frequency of {frequency}"
  remedy: "Give the coupons a year (1, 2, 3, 4, 6 or 12), or 0 for one at maturity."
amortised-cost.no-rate:
  text: "no effective rate makes {quantity} of {security} worth {amount}"
  remedy: "Check what was paid for it, and its terms in securities.csv."
late-instalment:
  text: "{security} was closed on {date} with a face of {booked}, and its terms now make that {stated}"
  remedy: "Move the changed row to the folder of the instalment's day, and `fundops correct` from that day."
late-default:
  text: "{security} defaulted on {default_date}, and has earned interest in the days published since"
  remedy: "To restate them, and any coupon booked, move the row to that day's folder and `fundops correct` it."

# Money funds that are held
no-income.money-fund:
  text: "{security} has no income_per_10k for {dates}"
  remedy: "Deliver it in prices.csv: the next close will earn it."

# Trades and elections
trade-side.not-a-future:
  text: "trade {trade} is {side}, and {security} is not a future"
  remedy: "Give buy or sell."
trade-quantity.not-positive:
  text: "trade {trade} has a quantity of {quantity}"
  remedy: "Give it above zero."
trade-interest.not-stated:
  text: "trade {trade} states no interest, though {security} has accrued about {accrued}"
  remedy: "Give `interest` in yuan, or 0 if the price contains it."
not-holdable:
  text: "{security} is of type {type}, which cannot be held or received in this way"
  remedy: "Check its type."
oversold.by-trade: "trade {trade} sells {quantity} of {security}, and the fund holds {held}"
oversold.by-election: "election {election} gives up {quantity} of {security}, and the fund holds {held}"
remedy.deliver-purchase: "Fix the row, or deliver the purchase or corporate action that is missing."
election.not-open:
  text: "election {election} cannot {type} {quantity} of {security}, a {security_type}"
  remedy: "Check its type, security and quantity."
election.no-rights:
  text: "election {election} waives rights, and none of {security} go ex on {date}"
  remedy: "Date it on the ex-date."

# Corporate actions
remedy.state-event-as: "State it as one or more of {kinds}."
unknown-event.of-kind: "{security} has an event of the unknown kind '{kind}' on {ex_date}"
unknown-event.bond-distribution:
  text: "{security} is a bond, whose coupons and principal follow from its terms, and has a distribution"
  remedy: "Remove the row, or state it in schedules.csv or as a redemption."
election.waives-too-many:
  text: "election {election} waives {quantity} rights shares of {security}, of {offered} on offer"
  remedy: "Fix its quantity."

# Futures
trade-side.of-a-future:
  text: "trade {trade} is a {side} of {security}, a future"
  remedy: "Give open_long, close_long, open_short or close_short."
oversold.long-lots: "trade {trade} closes {lots} long lots of {security}, and {open} are open"
oversold.short-lots: "trade {trade} closes {lots} short lots of {security}, and {open} are open"
remedy.deliver-opening-trade: "Fix the row, or deliver the opening trade that is missing."
no-price.expired:
  text: "{security} expired on {maturity}, and has no settlement price for that day"
  remedy: "Deliver its final settlement price as `settle` in prices.csv."
delivery.lots-open:
  text: "{security} expired with lots open, which were closed at {price}"
  remedy: "Book the bonds delivered as a trade, at the invoice price."

# Deposits, repos and loans
deal.already-open:
  text: "deal {deal} is already open"
  remedy: "Give each its own id."
deal.no-term:
  text: "deal {deal} starts on {date} and matures on {maturity}"
  remedy: "Fix its dates."
deal.not-open:
  text: "{ref} ends the deal '{deal}', which is not open"
  remedy: "Give an open deal's id as `subject`. One that matures needs no row."
oversold.on-loan:
  text: "deal {deal} has {quantity} of {security} out on loan, more than the fund has left"
  remedy: "Fix the sale or the deal, or end the loan with a `deal_end` in cash.csv."

# The bank account
remedy.give-a-line: "Give one of {lines}."
cash-subject: "{type} {ref} is for '{line}'"
remedy.check-cash-movement: "Check its amount and subject."
cash-excess: "{type} {ref} of {amount} exceeds the {balance} in {line}, and the rest is today's result"
overdrawn.bank:
  text: "the bank account is overdrawn by {amount}"
  remedy: "Cover it, or deliver the cash movement that is missing."

# A decision that the terms no longer allow
decision.cannot-stand:
  text: "{decision} is no longer allowed. {detail}"
  remedy: "Withdraw it, or fix the terms."

# Fees
remedy.add-fee-rate: "Add one under fees.{fee} in funds/{fund}.yaml; a rate of 0 says that there is none."
no-fee-rate.book: "the terms give no {fee} fee rate for {date}"
remedy.give-a-fee: "Give one of {fees}, or FEE:CLASS for a class's own fee, or leave it empty."
fee-payment.unknown-fee: "payment {ref} is for an unknown fee, {fee}"
fee-payment.more-than-owed: "payment {ref} of {amount} is {excess} more than the fees owed"
remedy.book-fees-as-reported: "To book payments as reported, set fees.paid to when_reported in {file}."
fee-payment.automatic: "fee payment {ref} is not booked, since this fund's fees leave the bank automatically"
remedy.give-keeps-back: "Give the class `keeps_back` in {file}, or restate the row with 0 shares."
kept-back.not-in-terms: "the terms keep back no sales service fee of class {share_class}"
own-funds:
  text: "{security} lacks its manager or custodian, so it bears both fees as another house's fund would"
  remedy: "Fill them in."

# Dealing and classes
class-move.unequal:
  text: "the moves into and out of classes differ by {difference}"
  remedy: "Deliver both sides of each move: class_out and class_in."
over-redeemed.class:
  text: "confirmation {serial} takes {shares} shares of class {share_class}, which has {outstanding}"
  remedy: "Fix the row, or deliver the confirmations that are missing."
remedy.launch-class: "Fix the row, or add the class to {file} and see `fundops decide launch-class --help`."
unknown-class.not-launched: "confirmation {serial} is for class {share_class}, which the fund does not have yet"
reinvestment.not-owed:
  text: "confirmation {serial} reinvests {amount}, and class {share_class} is not owed that much"
  remedy: "Record the distribution with `fundops decide distribute`, with a --pay-date no earlier than this day."
remedy.put-class-back: "Put it back in {file}: a class that has been published stays, even when empty."
unknown-class.removed: "the terms no longer have class {share_class}"
no-net-assets.class:
  text: "class {share_class} would have net assets of {net_assets} on {shares} shares"
  remedy: "Check the day's confirmations, trades and prices."
no-shares.left-over:
  text: "no class has shares, so the {amount} that is left is booked in other_liabilities"
  remedy: "Agree with the custodian whose it is."

# Heavy dealing
large-redemption.net:
  text: "net redemptions dealt on {date} are {share:.2%} of the fund's shares (巨额赎回)"
  remedy: "Notify the holders within 3 trading days. docs/special-days.md has the tools."
mandatory-fee.deviation:
  text: "the mandatory fee of {decision} needs a negative deviation, and it is {deviation}"
  remedy: "Withdraw that decision."
mandatory-fee.not-charged:
  text: "{serial} leaves {fee_to_fund} to the fund, and by {decision} owes {fee}"
  remedy: "Have the registrar confirm it again with the mandatory fee."
deferred-payment.none-unpaid:
  text: "{decision} defers redemptions dealt on {trade_date}, and none are unpaid"
  remedy: "Withdraw it, and date it from their confirmation to their usual day of payment."
deferred-payment.pay-date:
  text: "{decision} pays on {pay_date}, which must be after {usual} and by {latest}"
  remedy: "Withdraw it, and record one with another --pay-date."

# Distributions
distribution.breaks-rules:
  text: "the distribution of {decision} breaks the rules {clause}: {objections:; }"
  remedy: "Withdraw that decision, and record one that meets them."
objection.no-base: "class {share_class} has no published figures for the base date {base_date}"
objection.too-much: "{total} is more than the distributable profit of {profit}"
objection.too-little: "{total} is less than {least_share:.0%} of the distributable profit of {profit}"
objection.below-par: "it would take the NAV of {nav} below par"
objection.too-many: "the class has made {count} this year, and {allowed} are allowed"
objection.paid-late: "it must be paid by {latest}, {days} working days after the base date"
objection.amount: "its amount of {amount} is far from the {expected} that the class's shares give"
objection.same-profit: "its base date is before the ex-date of {decision}, which paid from the same profit"

# Side pockets
side-pocket.too-large:
  text: "the side pocket of {net_assets} is half or more of the previous net assets"
  remedy: "Withdraw that decision, and suspend valuation: `fundops decide suspend-valuation --help`."
side-pocket.which: "{decision} must pay out of exactly one side pocket (open: {dates})"
side-pocket.none-open: "{decision} must pay out of exactly one side pocket (open: none)"
remedy.name-the-pocket: "Withdraw it, and name the pocket with --opened."
side-pocket.bought:
  text: "trade {trade} buys {security}, which is in a side pocket"
  remedy: "A pocket's assets may only be sold."
side-pocket.not-held:
  text: "{decision} moves {security} to a side pocket, and the fund does not hold it free of loans"
  remedy: "Withdraw that decision, and name what the fund holds."
side-pocket.no-cash:
  text: "{decision} pays out of a side pocket that has {cash} in cash"
  remedy: "Withdraw it, and date it after the proceeds have settled."

# Liquidation
liquidation.not-started:
  text: "{decision} pays out a liquidation that has not started"
  remedy: "Record `fundops decide liquidate` first, or withdraw it."
liquidation.dealt-in:
  text: "confirmation {serial} was dealt on {trade_date}, in the liquidation from {start}"
  remedy: "Have the registrar reject it."
remedy.pay-out-later: "Withdraw {decision}, and date it after more has been sold."
liquidation.costs: "the liquidation costs of {costs} exceed the {bank} in the bank"
liquidation.taxes: "the {bank} in the bank does not cover taxes of {owed}, so no more is paid today"
liquidation.debts: "the {bank} in the bank does not cover debts of {owed}, so no more is paid today"
remedy.record-another-payout: "Record another payout when more has been sold."
liquidation.still-owing:
  text: "a borrowing or a purchase is still to be paid, so nothing goes to the holders today"
  remedy: "Record another payout when it has been."

# The opening
remedy.use-opening-items: "Use: {items}."
opening.item-unknown: "the opening has an unknown item '{item}'"
before-opening.not-booked:
  text: "{count} row(s) of {feed} are not booked, since an opening day books nothing"
  remedy: "The opening must include them."
opening.twice-or-short:
  text: "{security} is in the opening twice, or is short"
  remedy: "Give one row, with a quantity above zero."
opening.future-twice:
  text: "{security} is in the opening twice"
  remedy: "Give one row for each side."
plain-figure:
  text: "{item} {deal} is carried at {principal}, and accrues no interest"
  remedy: "Give its date, rate and maturity."
remedy.open-the-class: "It needs a `class` row, and a place among the classes in {file}."
opening.class-unknown: "the opening names an unknown class '{share_class}'"
opening.class-figures: "class {share_class} cannot have net assets of {net_assets} on {shares} shares"
remedy.open-at-par: "A money fund's are equal."
remedy.mend-opening-class: "Fix its quantity or amount."
opening-total: "{item:words} {total}"
opening.out-of-balance:
  text: >-
    the classes' net assets add up to {stated}, and what the fund carries to {carried}, {difference} apart ({items})
  remedy: "Fix the opening, or the day's prices."
opening.past-incomes:
  text: "the past incomes of class {share_class} must be of consecutive days, through {date}"
  remedy: "Give one row for each calendar day."
