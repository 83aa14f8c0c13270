# What stops a fund in the custodian's book.
unknown-security.custodian:
  text: "In the custodian's book, {security} is in no securities file"
  remedy: "Add it to securities.csv."
oversold.custodian:
  text: "In the custodian's book, {quantity:f} of {security} go out and {held:f} are held"
  remedy: "Fix the row, or supply the purchase that is missing."
oversold.custodian-lots:
  text: "In the custodian's book, more lots of {security} are closed than are open"
  remedy: "Fix the trade, or supply the one that opened them."
trade-side.custodian:
  text: "In the custodian's book, {security} cannot be traded as {side}"
  remedy: "Use buy or sell for a security, and open_long, close_long, open_short or close_short for a future."
no-multiplier.custodian:
  text: "In the custodian's book, {security} has no multiplier"
  remedy: "State it in securities.csv."
unknown-event.custodian: "In the custodian's book, {security} has an event of the unknown kind {kind}"
remedy.restate-event: "Restate it as one of: {kinds}."
incomplete-event.custodian:
  text: "In the custodian's book, the event of {security} has no {column}"
  remedy: "State it."
incomplete-event.custodian-into:
  text: "In the custodian's book, nothing says what {security} turns into"
  remedy: "State it as `into`."
lock-up.custodian:
  text: "In the custodian's book, {share} has too few closes for the discount of {security}"
  remedy: "Supply 21 closes at least, or the line's discount."
bond-terms.custodian-maturity:
  text: "In the custodian's book, {security} is held at amortised cost but has no maturity"
  remedy: "State it in securities.csv."
bond-terms.custodian-coupon:
  text: "In the custodian's book, {security} has a coupon but no usable interest_start and frequency"
  remedy: "State both in securities.csv."
no-fx.custodian:
  text: "In the custodian's book, {currency} has no exchange rate"
  remedy: "Supply it in fx.csv."
no-price.custodian:
  text: "In the custodian's book, {security} has never had a price"
  remedy: "Supply one, or decide a fair value."
no-price.custodian-last-day:
  text: "In the custodian's book, {security} has no settlement price for its last day"
  remedy: "Supply it in prices.csv."
no-price.custodian-index:
  text: "In the custodian's book, {index} has no close for {date}"
  remedy: "Supply the index's closes in prices.csv."
no-price.custodian-default:
  text: "In the custodian's book, {security} is in default and has no price since"
  remedy: "Supply the valuer's price, or decide a fair value."
side-pocket.custodian:
  text: "In the custodian's book, {security} is to move to a side pocket, but is not held"
  remedy: "Withdraw that decision, and name what the fund holds."
fee-payment.custodian:
  text: "In the custodian's book, payment {ref} is {excess} more than the fees owed"
  remedy: "Check its amount and subject."
unknown-deal.custodian:
  text: "In the custodian's book, no deal {deal} is open"
  remedy: "Give an open deal's id as the subject."
cash-subject.custodian: "In the custodian's book, a {type} cannot clear {subject}"
remedy.one-of-these-subjects: "Give one of these as the subject: {subjects}."
unknown-class.custodian:
  text: "In the custodian's book, the fund has no class {share_class}"
  remedy: "Fix the row, or record `fundops decide launch-class`."
over-redeemed.custodian:
  text: "In the custodian's book, class {share_class} is left with {shares:f} shares"
  remedy: "Ask the registrar to fix the confirmations."
reinvestment.custodian:
  text: "In the custodian's book, class {share_class} reinvests more than is payable to it"
  remedy: "Fix the row, or the distribution's decision."
opening.custodian-item:
  text: "In the custodian's book, {item} is not an opening item"
  remedy: "See docs/valuation.md for the items."
opening.custodian-deal:
  text: "In the custodian's book, the deal {deal} has a rate but no term"
  remedy: "State its date and maturity."
second-book.failed:
  text: "In the custodian's book, the day could not be calculated ({error}: {detail})"
  remedy: "Look for an impossible figure in the day's files and terms."
second-book.day-missing:
  text: "In the custodian's book, {date} is missing"
  remedy: "Run `fundops run {date}` first."
