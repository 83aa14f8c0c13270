# Corporate actions, elections, lock-ups, and the checks on them.
memo.prepay-rights: "Pay for {shares} rights shares at {price}, before their ex-date"
memo.reinvest: "Reinvest the dividend in {quantity} units at {price}"

cash-currency:
  text: "{security} goes ex {cash} a share on {date} with no currency, so it is booked as yuan"
  remedy: "Give the row's `currency`: CNY, or HKD or USD as it was announced."
no-fx.action:
  text: "{security} pays in {currency}, for which there is no rate by {date}"
  remedy: "Deliver that day's central parity in fx.csv."
unknown-event.unread-column:
  text: "{security} has a {kind} with a figure in `{field}`, which that kind does not have"
  remedy: "Give each event a row of its own, with its `kind`. Book shares of another company as a buy at a price of 0."
rights.currency:
  text: "The rights of {security} are stated in {stated}, and it is priced in {currency}"
  remedy: "State their price in {currency}."
rights.other-price:
  text: "{paid:,} was paid for rights of {security}, which is no whole number of shares at {price}"
  remedy: "Put the right row, and the pay date's exchange rate, in the pay date's folder, and correct that day."
rights.paid-late:
  text: "{paid:,} for rights of {security} was due on {date}, and leaves the bank only today"
  remedy: "If the opening already has it under `other_assets`, clear that with a `receipt` in cash.csv."
rights.withdrawn:
  text: "{paid:,} was paid for rights of {security}, and corporate_actions.csv no longer has them"
  remedy: "Deliver the row again. If the issue failed, remove the row from its folder and correct the pay date."
rights.to-side-pocket:
  text: "{decision} moves {security} to a side pocket, and its rights are past their pay date and not yet ex"
  remedy: "Withdraw the decision, and date it on or after the ex-date."
rights.traded:
  text: "Trade {trade} is in {security}, whose rights are past their pay date and not yet ex. It does not change the new shares"
  remedy: "Check the trade's date, and the rights' `pay_date` and `ex_date`."
rights.restated:
  text: "The rights of {security} that go ex on {ex_date} have changed since they were paid for"
  remedy: "Move the row to the folder of the pay date, and correct that day."
rights.in-side-pocket:
  text: "{security} is in a side pocket, which takes up {shares} rights shares out of its own cash"
  remedy: "If they are not taken up, give a `waive_rights` election dated {date}."
election.no-dividend:
  text: "election {election} reinvests {amount:,} in {security}, and {receivable:,} of its dividends is receivable"
  remedy: "Check the units and the NAV. Give the distribution a `pay_date` that is not before the election's date."
put-interest:
  text: "election {election} puts {security} at {price}, its face, so the accrued interest of {interest:,} is lost"
  remedy: "Give the price with interest, or leave it empty."
lock-up.which-line:
  text: "{listed} has a discount on {date} and several locked-up lines, so it may not be that of {security}"
  remedy: "Deliver the discount under the code {security}."
stale-discount:
  text: "{security} keeps the valuer's discount of {discount}, given for {date}"
  remedy: "Deliver the day's discount in prices.csv."

election-value:
  text: "Election {election} gives up {security} worth {given:,}, for {received:,}"
  remedy: "Fix its price or ratio, or the day's prices."
action-value:
  text: "The {kind} of {security} gives {received:,} for a unit that was last worth {given:,}"
  remedy: "Check its `ratio` and `cash_per_share`."
old-code:
  text: "{security} has no price: since {date} every Beijing stock trades under a code that begins with 920"
  remedy: "Add a `merger` of one for one into its new code to corporate_actions.csv, dated this day."
money-fund-nav:
  text: "{security} is an unlisted money fund, and has a NAV of {nav} on {date}"
  remedy: "If that is its income per 10,000 units, give it as `income_per_10k`."
own-fund-fee:
  text: "Trade {trade} pays {fees:,} to subscribe to {security}, a fund of the same manager, which may charge nothing for that"
  remedy: "Have it confirmed again through direct sales, without the fee."
late-price.material:
  text: "Prices of {date} that came late would have changed that day's net assets by {effect:,} ({share:.2%})"
  remedy: "An error of 0.25% must be reported. Put them in that day's folder and run `fundops correct {date} --reason TEXT`."
payout-not-booked:
  text: "The NAV table of {security} shows '{payout}' on {date}, and no corporate action of that day agrees"
  remedy: "Give it in corporate_actions.csv."
