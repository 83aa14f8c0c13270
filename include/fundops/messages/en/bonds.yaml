# Bonds, trades and the choice of price.
trade-over-instalment:
  text: "{security} repays {repayment} a unit before trade {trade} settles, and the price seems to leave that out"
  remedy: "The books give the instalment to the buyer. If the seller keeps it, add it to `price`: the net cash is the same."
default-after-payment:
  text: "{security} defaulted on {default_date}, and its payment of {date} has been booked as received"
  remedy: >-
    Move the row to the folder of the default's day, give the bond a price from then on, and `fundops correct` from that
    day. If the cash did come, accept this finding.
side-pocket.unsettled:
  text: "{decision} moves {security} to a side pocket, and a trade in it settles only on {date}"
  remedy: "Date the decision on that day. Until then, `fundops decide fair-value` can set the price."
trade-by-amount.listed:
  text: "Trade {trade} gives only an amount, and {security} is not an unlisted fund"
  remedy: "Give its `quantity` and `price`."
trade-by-amount.no-nav:
  text: "Trade {trade} subscribes an amount to {security}, which has no NAV for {date}"
  remedy: "Deliver that day's `nav` in prices.csv, or give the trade's `quantity` and `price`."
trade-by-amount.custodian: "trade {trade} gives only an amount, and {security} has no NAV to deal at on {date}"
cell.amount-against-units: "the amount is {amount}, which is not {quantity} times {price}, with or without the fees"
cell.not-a-subscription: "only a purchase may give an amount in place of quantity and price, and it must exceed the fees"
