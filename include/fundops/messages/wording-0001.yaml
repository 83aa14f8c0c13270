# The sentences from which format 0001 made its ids. Never edit this file: acceptances and alerts are keyed by it.
# What people read is in en/.
accrued-jump: '{security}''s accrued interest rose from {last_accrued} to {accrued} on {date}'
action-repeated: '{security} goes ex on {ex_date} for the same figures as on {earlier_date}'
adjusted-prices: 'its prices are adjusted (复权), and a fund is valued at those really paid: {cause}'
amortised-cost.no-rate: no effective rate makes {quantity} of {security} worth {amount}
amount-mismatch: '{shares} shares at {nav:f} are not worth {amount}, with or without the charge of {charge}'
bad-header.clearing: this looks like {format}, but has no field {fields}
bad-header.futures-details: its sheet 成交明细 lacks one of {headings}
bad-header.jrt: it has no field {fields}
bad-header.levy: column '{heading}' would be ignored
bad-header.missing-columns: this looks like {feed}, but has no column {columns}
bad-header.misspelt-column: column {heading} would be ignored; if it is {column}, head it so
bad-header.twin-columns: two columns are headed {heading}, and they differ
bad-layout: no reader knows this file, and a layout cannot be used
bad-row.cell: '{fault}'
bad-row.record: '{fault}'
basis.clean-price: clean price
basis.close: close
basis.full-price: full price
basis.nav: nav
basis.par: par
basis.settlement: settlement
before-opening.not-booked: '{count} row(s) of {feed} are not booked, since an opening day books nothing'
bond-close: '{security} has no valuer''s price, and stands at its exchange close'
bond-terms.custodian-coupon: In the custodian's book, {security} has a coupon but no usable interest_start and frequency
bond-terms.custodian-maturity: In the custodian's book, {security} is held at amortised cost but has no maturity
bond-terms.odd-frequency: '{security} has a frequency of {frequency}'
bond-terms.over-repaid: the repayments of {security} add up to more than 100
bond-terms.unknown-coupon: the accrued interest of {security} fell to {accrued}, so it paid a coupon that its terms
  do not show
break.balance: balance
break.fx: exchange rate
break.interest: accrued interest
break.line: '{line} is {ours} against {theirs} in the {against} ({notes})'
break.market-value: market value
break.one-side: only one side has this class
break.price: price {ours:f} against {theirs:f}
break.quantity: quantity {ours:f} against {theirs:f}
business.change-of-shares: a change of shares by {kind}
business.coded: business {code}
business.failed-trade: a trade that failed to settle
business.other-future: a trade that is not in a financial future
business.trade-with-result: a trade with result {result}
cash-excess: '{type} {ref} of {amount} exceeds the {balance} in {line}, and the rest is today''s result'
cash-shortfall: The payments due by {date} leave the bank {short:,} short
cash-subject: '{type} {ref} is for ''{line}'''
cash-subject.custodian: In the custodian's book, a {type} cannot clear {subject}
cause.adjustment-flag: its adjustment flag is {cell}
cause.closes-zero: most of its closing prices are zero
cause.ends-in-header: it ends inside its header
cause.ends-in-quotes: it ends inside a quoted cell
cause.fewer-records: its header promises {promised:,} records, and {records:,} are there
cause.file-empty: it is empty
cause.gap-in-quotes: it follows a gap in its quotes
cause.headed-adjusted: its close is headed {heading}
cause.hong-kong-open: its time is {time}, and Hong Kong's closing auction ends after 16:08
cause.last-line-stops: its last line stops after {cells} of {headings} cells
cause.more-than-promised: more follows the {promised:,} records that its header promises
cause.named-adjusted: its name or title says {word}
cause.new-listing: it is a new listing
cause.no-end-mark: it does not end with {mark}
cause.no-line-after-legend: no line of = follows its legend
cause.no-line-end: its last line has no end
cause.no-trailer: it has no TRAILER line
cause.not-whole-fen: no A-share trades at {close}
cause.seeming-new-listing: it seems a new listing
cause.table-not-closed: its table is never closed
cause.transfer-in-progress: its name is that of a transfer in progress
cause.turnover-outside-range: on {outside:,} of {days:,} days, turnover ÷ volume is outside the day's range
cause.unwritten-bytes: it has unwritten (NUL) bytes
cell.blank: empty
cell.claimed-by-several: '{name} is claimed by the terms of {funds: and }; take it out of all but one'
cell.close-outside-range: the close of {close} is outside the day's range of {low} to {high}
cell.code-of-several: '{code} is the code of {classes: and } in the terms; give each class its own'
cell.damaged-character: '{cell} has a damaged character'
cell.day-or-month: '{cell} does not show which is the day and which the month; write the year first'
cell.empty: it is empty, and must be given
cell.implausible-rate: '{rate} cannot be the yuan price of {units} {currency}'
cell.market-not-told: the market of {code} cannot be told from its digits; add a column of markets (交易市场)
cell.misshapen: it has {cells} cells where the header has {headings}; a separator is missing, or stands in a cell
  without quotes
cell.net-does-not-add-up: the net amount is {net}, but principal {principal} and fees {fees} make {total}
cell.no-bond-code: the bond has no code in any market
cell.no-market: '{cell} names no market, and a code can mean one thing in each; write it as CODE.MARKET'
cell.no-quantity-or-price: a trade needs a quantity and a price
cell.no-settlement-price: 'it has no settlement price: the file was taken before settlement'
cell.no-target-nav: the switch does not give the NAV of the fund switched into
cell.not-a-currency: '{cell} is not a currency such as HKD'
cell.not-a-date: '{cell} is not a date such as 2025-06-30'
cell.not-a-market: '{cell} is not a market; the markets are {markets}'
cell.not-a-number: '{cell} is not a number'
cell.not-a-return-code: it is not a return code
cell.not-a-security: '{cell} is not a security such as 600000.SH'
cell.not-digits: it must be all digits
cell.not-one-of: '{cell} is not one of {choices}'
cell.not-priced-in-yuan: a trade needs the code of a security that is priced in yuan
cell.not-true-or-false: '{cell} is neither true nor false'
cell.not-whole: '{cell} is not a whole number'
cell.other-time-zone: '{cell} is in another time zone, and may be the next day in Shanghai'
cell.out-of-range: '{cell} is beyond the range of any real figure'
cell.product-too-large: its figures multiply to more than any real amount
cell.purchase-brings-cash: it shows a purchase that brings in cash
cell.rounded-id: '{cell} is a long number that a spreadsheet has rounded; format the column as text'
cell.sale-pays-cash: it shows a sale that pays out cash
cell.scientific-notation: '{cell} may have lost digits to a spreadsheet''s scientific notation'
cell.sign-against-business: the sign of {net} contradicts {business}
cell.sign-against-side: the sign of {quantity} contradicts the side, {side}
cell.unknown-repo: '{security} is not a repo of a known term, or has no amount'
cell.wrong-amount: the amount is {amount}, but {quantity} at {price} is not that
cell.wrong-contract-value: '{amount} is not the value of {lots} lots at {price}'
cell.wrong-conversion: '{net} yuan is not {hkd} Hong Kong dollars at {rate}'
cell.wrong-fees: the net cash implies fees of {implied}, and the fee columns give {fees}
cell.wrong-net: '{net} is not the amount {amount} with fees of {fees}'
cell.wrong-principal: the principal is {principal}, but {quantity} at {price} is not that
cell.wrong-total: the total is {total}, and the distributors' rows make {added}
checksum: 'its checksum does not match: it may have been edited or saved again'
class-move.unequal: the moves into and out of classes differ by {difference}
clauses: '{each:; }'
collateral-shortfall: The bonds pledged on {market} count for {worth:,.2f}, {short:,.2f} short of its repos
collateral-shortfall.unrated: '{shortfall}; pledge_rates.csv has no usable rate for {securities}'
collateral-unchecked: Repos of {repos:,} are open on {market}, and no pledged bond is known
columns.any-of: '{columns: or }'
confirmation-fee: Confirmation {serial} leaves a fee of {fee} to the fund, out of {amount}
confirmation-nav: 'Confirmation {serial} gives {amount} for {shares} shares, which does not fit the NAV of {navs:
  or } published for {trade_date}'
confirmation-nav.unpublished: Confirmation {serial} was dealt on {trade_date}, for which class {share_class} has
  no published NAV
contradiction.repeat: '{identity} comes twice with different content: {column} is {value} here, and {earlier} in
  {source}'
contradiction.totals: class {share_class} {type} totals {total_shares:.2f} shares for {total_amount:.2f}, but {file}
  has {order_shares:.2f} shares for {order_amount:.2f}
cut-short: 'the file is cut short or still being written: {cause}'
cut-short.last-cell: 'the file is cut short or still being written: its last line has no end, and its last cell
  is shorter than those above it'
dated-ahead: '{id} is dated {date}, after its folder, and is not booked until then'
deadline-missed: '{step} was due by {date}'
deadline-missed.report-too: '{step} was due by {date}, and the report itself by {report_due}'
deadline-near: '{step} is due by {date}'
deadline.holder-register: The holder register for {period_end}
deadline.preparation: The preparation of the {report} report for {period_end}
deadline.publication: The publication of the {report} report for {period_end}
deadline.review: The review of the {report} report for {period_end}
deal.already-open: deal {deal} is already open
deal.no-term: deal {deal} starts on {date} and matures on {maturity}
deal.not-open: '{ref} ends the deal ''{deal}'', which is not open'
decision.cannot-stand: '{decision} cannot stand. {detail}'
decision.source: decision {id} by {by}
default.no-price-since: '{security} defaulted on {default_date}, and has had no price since'
deferred-payment.none-unpaid: '{decision} defers redemptions dealt on {trade_date}, and none are unpaid'
deferred-payment.pay-date: '{decision} pays on {pay_date}, which must be after {usual} and by {latest}'
delivery.lots-open: '{security} expired with lots open, which were closed at {price}'
distribution.breaks-rules: 'the distribution of {decision} breaks the rules {clause}: {objections:; }'
election.no-rights: election {election} waives rights, and none of {security} go ex on {date}
election.not-open: election {election} cannot {type} {quantity} of {security}, a {security_type}
election.waives-too-many: election {election} waives {quantity} rights shares of {security}, of {offered} on offer
fee-payment.automatic: fee payment {ref} is not booked, since this fund's fees leave the bank automatically
fee-payment.custodian: In the custodian's book, payment {ref} is {excess} more than the fees owed
fee-payment.more-than-owed: payment {ref} of {amount} is {excess} more than the fees owed
fee-payment.unknown-fee: payment {ref} is for an unknown fee, {fee}
feed-missing: no file gives the {feed} of {date}
feed-missing.named: no file of {date} is named {feed}
file-missing: it lists {file}, which has not come
format.gh: SSE trades (gh)
format.hk-jsmx: Hong Kong Connect clearing (hk_jsmx)
format.hk-zqye: Hong Kong Connect holdings (hk_zqye)
format.jsmx: Shanghai settlement (jsmx)
format.sjsdz: Shenzhen holdings (SJSDZ)
format.sjsjg: Shenzhen settlement results (SJSJG)
format.sjsmx: Shenzhen clearing (SJSMX)
format.szhk-sjsmx: Hong Kong Connect clearing (szhk_sjsmx)
format.zqbd: Shanghai holding movements (zqbd)
format.zqye: Shanghai holdings (zqye)
frequency.daily: daily
frequency.monthly: monthly
frequency.weekly: weekly
futures-transfer: money was moved to or from the futures account
fx-move: '{currency} moved from {last_rate} to {rate} on {date}, more than {limit:%}'
idle-decision: '{decision} prices {security}, which the fund does not hold'
implausible-value.above: '{entry: }: {field} is {value}, and must be above {low}'
implausible-value.above-up-to: '{entry: }: {field} is {value}, and must be above {low} and at most {high:,}'
implausible-value.below-other: '{entry: }: {field} is {value}, and may not be less than its {other_field}, {other_value}'
implausible-value.from: '{entry: }: {field} is {value}, and must be {low} or more'
implausible-value.from-up-to: '{entry: }: {field} is {value}, and must be {low} or more and at most {high:,}'
income-move: Class {share_class} earns {income} on 10,000 shares on {date}
incomplete-event.custodian: In the custodian's book, the event of {security} has no {column}
incomplete-event.custodian-into: In the custodian's book, nothing says what {security} turns into
instruction-changed: Instruction {id} was accepted on {date} with other content, and is not accepted again
instruction-refused: 'Instruction {id} is refused: {reasons:; }'
instruction.after-cut-off: it came at {time}, after the day's cut-off of {cut_off}
instruction.date-passed: its pay date, {pay_date}, has passed
instruction.lacks: it lacks {fields}
instruction.no-cash: the bank has only {available:,.2f} free on {pay_date}
instruction.not-a-time: its {field} is not a time such as 14:30
instruction.not-a-working-day: its pay date, {pay_date}, is not a working day
instruction.not-an-amount: its amount is not yuan and fen above zero
instruction.over-limit: it is over {sender}'s limit of {limit:,}
instruction.raised-here: fundops raises each {kind} payment itself, so this would pay it twice
instruction.short-notice: it leaves {minutes} working minutes before {arrive_by}, not {hours} hours
instruction.unauthorised: '{sender} is not authorised on {date}'
instruction.unauthorised-kind: '{sender} is not authorised for payments of kind {kind}'
instruction.wrong-words: its amount in words is not {words}
intraday: 'it was taken before the close: {cause}'
keeper.bank: bank
keeper.depository: depository
keeper.futures-broker: futures broker
keeper.registrar: registrar
kept-back.not-in-terms: the terms keep back no sales service fee of class {share_class}
large-movement: The {type} {ref} of {amount:,} is over {limit:%} of net assets
large-redemption.net: net redemptions dealt on {date} are {share:.2%} of the fund's shares (巨额赎回)
late-action: '{security} went ex on {date}, a day that was struck without this row'
late-default: '{security} defaulted on {default_date}, and has earned interest in the days published since'
late-instalment: '{security} was closed on {date} with a face of {booked}, and its terms now make that {stated}'
late-price: '{security} was valued at {price} on {date}, before this came'
late-row: '{id} is new, but is dated {date}, a day that is closed'
late-statement: the other party's class {share_class} for {date} is {their_nav} on {their_net_assets:,}, and we
  published {nav} on {net_assets:,}
limit-active: '{standing}. A trade has made the breach active'
limit-breach.active: '{standing}. The breach is active, with no cure period'
limit-breach.passive: '{standing}. The breach is passive, to be cured by {cure_by}'
limit-breach.passive-no-cure: '{standing}. The breach is passive, with no cure period'
limit-cured: '{subject}: the breach since {since} has ended'
limit-overdue: '{standing}. The breach began on {since}, and its cure date has passed'
limit.assumed: assumed
limit.banned: '{subject} ({clause}) is not allowed: {about}'
limit.just-over: '{subject} ({clause}) is just over its maximum of {bound}'
limit.just-under: '{subject} ({clause}) is just under its minimum of {bound}'
limit.over: '{subject} ({clause}) is {value}, and the most allowed is {bound}'
limit.reached: '{subject} ({clause}) is {value}, and may not reach {bound}'
limit.under: '{subject} ({clause}) is {value}, and the least allowed is {bound}'
limit.with-detail: '{standing} ({detail})'
liquidation.costs: the liquidation costs of {costs} exceed the {bank} in the bank
liquidation.dealt-in: confirmation {serial} was dealt on {trade_date}, in the liquidation from {start}
liquidation.debts: the {bank} in the bank does not cover debts of {owed}, so no more is paid today
liquidation.not-started: '{decision} pays out a liquidation that has not started'
liquidation.still-owing: a borrowing or a purchase is still to be paid, so nothing goes to the holders today
liquidation.taxes: the {bank} in the bank does not cover taxes of {owed}, so no more is paid today
lock-up.custodian: In the custodian's book, {share} has too few closes for the discount of {security}
lock-up.discount-range: '{security} has a discount of {discount}'
lock-up.few-returns: the lock-up discount of {security} needs {needed} daily returns of {listed}, and there are
  {count}
lock-up.no-underlying: '{security} is locked up, but takes no liquidity discount'
mandatory-fee.deviation: the mandatory fee of {decision} needs a negative deviation, and it is {deviation}
mandatory-fee.not-charged: '{serial} leaves {fee_to_fund} to the fund, and by {decision} owes {fee}'
matured.still-held: '{security} matured on {maturity}, and the fund still holds it'
measure.days: '{value:,f} days'
measure.ratio: '{value:%}'
measure.units: '{value:,f} units'
measure.yuan: '{value:,f} yuan'
misfit.fund-code: 'FundCode: {code} is longer than 6 characters'
misfit.number: '{field}: {value} does not fit {digits} digits with {decimals} decimals'
misfit.text: '{field}: {detail}'
missing-field.listing: '{security} has no listing'
missing-field.needed: '{subject} has no {field}, which {need} needs'
misspelt-fund: there is no fund {cell}; is it {fund}?
multiplier: '{security} has a multiplier of {multiplier}, and the exchange''s contract has {listed}'
nav-break: 'NAV break: {lines:; }'
nav-move: Class {share_class}'s NAV moves from {last_nav} to {nav}, more than {limit:%}
need.amortised-cost: amortised cost
need.coupon: its coupon
need.deal: a deal
need.election: an election to {type}
need.event: an event of kind {kind}
need.future: a future
need.lending: a loan of securities
need.merger: a merger
need.opening: the opening
need.redemption: a redemption
no-date: it has no date
no-fee-rate.book: the terms give no {fee} fee rate for {date}
no-fixing: '{security} was reset on {reset_date}, and still accrues at its earlier rate'
no-fund: it names no account
no-fx.book: '{security} is priced in {currency}, for which there is no rate'
no-fx.custodian: In the custodian's book, {currency} has no exchange rate
no-income.money-fund: '{security} has no income_per_10k for {dates}'
no-index.followed: '{security} follows {index} by {decision}, and that index lacks a close'
no-index.suspended: '{security} has no close, and {index} lacks the closes that would show whether that matters'
no-line-end: its last line has no end, so it may have been cut short
no-multiplier.custodian: In the custodian's book, {security} has no multiplier
no-net-assets.class: class {share_class} would have net assets of {net_assets} on {shares} shares
no-price.custodian: In the custodian's book, {security} has never had a price
no-price.custodian-default: In the custodian's book, {security} is in default and has no price since
no-price.custodian-index: In the custodian's book, {index} has no close for {date}
no-price.custodian-last-day: In the custodian's book, {security} has no settlement price for its last day
no-price.expired: '{security} expired on {maturity}, and has no settlement price for that day'
no-price.never-priced: '{security} has never had a price'
no-price.traded: '{security} is traded, and has never had a price'
no-security: it names no security
no-shares.left-over: no class has shares, so the {amount} that is left stands in other_liabilities
not-booked: '{business} is not booked from this file'
not-booked.security: '{business} is not booked from this file ({security})'
not-cleared: trade {trade} is in no clearing file, so its fees are not known
not-holdable: '{security} is of type {type}, which cannot be held or received in this way'
not-reconciled: The {keeper}'s statement of {date} has nothing for {uncovered}
objection.amount: its amount of {amount} is far from the {expected} that the class's shares give
objection.below-par: it would take the NAV of {nav} below par
objection.no-base: class {share_class} has no published figures for the base date {base_date}
objection.paid-late: it must be paid by {latest}, {days} working days after the base date
objection.same-profit: its base date is before the ex-date of {decision}, which paid from the same profit
objection.too-little: '{total} is less than {least_share:.0%} of the distributable profit of {profit}'
objection.too-many: the class has made {count} this year, and {allowed} are allowed
objection.too-much: '{total} is more than the distributable profit of {profit}'
opening-total: '{item:words} {total}'
opening.class-figures: class {share_class} cannot have net assets of {net_assets} on {shares} shares
opening.class-unknown: the opening names an unknown class '{share_class}'
opening.custodian-deal: In the custodian's book, the deal {deal} has a rate but no term
opening.custodian-item: In the custodian's book, {item} is no opening item
opening.future-twice: '{security} is taken on twice'
opening.item-unknown: the opening has an unknown item '{item}'
opening.out-of-balance: the classes' net assets add up to {stated}, and what the fund carries to {carried}, {difference}
  apart ({items})
opening.past-incomes: the past incomes of class {share_class} must be of days running, through {date}
opening.twice-or-short: '{security} is taken on twice, or short'
other-market: '{rows:,} rows are of markets that no fund here can hold, and are passed over'
other-unit: it says {unit}
other-unit.per-ten: its title says {unit}, and its headings say per share
over-instructed: The instructions for {payment} add up to {excess:,} more than the books now pay
over-redeemed.class: confirmation {serial} takes {shares} shares of class {share_class}, which has {outstanding}
over-redeemed.custodian: In the custodian's book, class {share_class} is left with {shares:f} shares
overdrawn.bank: the bank account is overdrawn by {amount}
oversold.by-election: election {election} gives up {quantity} of {security}, and the fund holds {held}
oversold.by-trade: trade {trade} sells {quantity} of {security}, and the fund holds {held}
oversold.custodian: In the custodian's book, {quantity:f} of {security} go out and {held:f} are held
oversold.custodian-lots: In the custodian's book, more lots of {security} are closed than are open
oversold.long-lots: trade {trade} closes {lots} long lots of {security}, and {open} are open
oversold.on-loan: deal {deal} has {quantity} of {security} out on loan, more than the fund has left
oversold.short-lots: trade {trade} closes {lots} short lots of {security}, and {open} are open
own-funds: '{security} lacks its manager or custodian, so it bears both fees as another house''s fund would'
partial-register: it lists only the balances that changed, so the classes' shares are not reconciled with it
place.source: '{file} row {row}'
plain-figure: '{item} {deal} is carried at {principal}, and accrues no interest'
pre-close.action: '{security} has a pre_close of {pre_close} on {date}, where its last close of {last_close} and
  the known corporate action give {ex_price}'
pre-close.fund: '{security} has a pre_close of {pre_close} on {date}, after a close of {last_close}'
pre-close.no-action: '{security} has a pre_close of {pre_close} on {date}, where its last close of {last_close}
  should stand: no corporate action is known'
price-does-not-add-up: the full price {full_price} is not the clean price {clean_price} plus accrued interest {accrued}
price-limit: '{security} closed at {close} on {date}, outside the daily limit of {limit:%} around its last close
  of {last_close}'
price-limit.ex: '{security} closed at {close} on {date}, outside the daily limit of {limit:%} around its last close
  of {last_close} ({ex_price} after its corporate action)'
price-limit.excused: '{breach}, but {cause}'
price-move: '{security} moved from {last_price} to {price} on {date}, more than {limit:%}'
price-move.ex: '{security} moved from {last_price} ({ex_price:.4f} after its corporate action) to {price} on {date},
  more than {limit:%}'
prices-unchanged: Not one of the closes of {count} stocks has changed on {date}
quotes-missing: '{missing} of the {quoted} holdings that were quoted have no quote on {date}: {securities}'
quotes-missing.many: '{missing} of the {quoted} holdings that were quoted have no quote on {date}: {securities},
  ...'
reader-failed: its reader failed with {error}, which is a fault of fundops
reconciliation-break.less: The books have {size:,f} less than the {keeper} shows ({subject})
reconciliation-break.more: The books have {size:,f} more than the {keeper} shows ({subject})
registrar-file: Class {share_class} is left out of the registrar's file 07. {why}
registrar-unsettled: '{difference}, {timing}'
reinvestment.custodian: In the custodian's book, class {share_class} reinvests more than is payable to it
reinvestment.not-owed: confirmation {serial} reinvests {amount}, and class {share_class} is not owed that much
reported-twice.confirmation: the registrar's file has the same class {share_class} {type} shares, under other serials
reported-twice.trade: '{side} {quantity:f} {security}, while {source} has {earlier:f} under another id'
rows.at-fault: '{rows:,} rows are at fault, the first thus: {first}'
rows.more-at-fault: '{rows:,} more rows are at fault, the first thus: {first}'
second-book.day-missing: In the custodian's book, {date} is missing
second-book.failed: 'In the custodian''s book, the day could not be worked out ({error}: {detail})'
second-opening: the fund already opened on {opened}
settlement-shortfall: The bank's {bank:,} is {short:,} short of the exchange settlement of {settlement:,} on {date}
side-pocket.bought: trade {trade} buys {security}, which is in a side pocket
side-pocket.custodian: In the custodian's book, {security} is to move to a side pocket, but is not held
side-pocket.no-cash: '{decision} pays out of a side pocket that has {cash} in cash'
side-pocket.none-open: '{decision} must pay out of exactly one side pocket (open: none)'
side-pocket.not-held: '{decision} moves {security} to a side pocket, and the fund does not hold it free of loans'
side-pocket.too-large: the side pocket of {net_assets} is half or more of the previous net assets
side-pocket.which: '{decision} must pay out of exactly one side pocket (open: {dates})'
stale-fx.converted: '{security} is converted at the rate of {date}'
stale-price.last-one: '{security} has no price for {date}, and stands at its last one, of {price_date}'
statement-overdue: The {keeper}'s statement is due {frequency}, and the last one is of {date}
suspended-stock: '{security} last closed on {price_date}. Moved with {index} it would stand at {indexed_price},
  not {price}, and change net assets by {effect} ({share:.2%})'
terms-gone: '{fund} was not closed: funds/{fund}.yaml is gone'
timing-difference: '{difference}, {timing}'
timing.early-cash: 'on the statement a day early: {flows}'
timing.flow: '{kind} {amount:,}'
timing.flow-of: '{kind} {subject} {amount:,}'
timing.late-action: 'not yet on the statement: the day''s corporate action or income'
timing.late-cash: 'not yet on the statement: {flows}'
timing.late-confirmations: 'not yet on the statement: the day''s confirmations'
timing.late-income: 'not yet on the statement: the day''s income'
timing.late-movements: 'not yet on the statement: the day''s movements'
timing.late-registrar: 'not yet on the statement: {flows}'
timing.late-trades: 'not yet on the statement: the day''s trades'
too-large.cells: the file is over the limit of {limit:,} cells
too-large.file: the file is over the limit of {limit:,} MB
too-large.line: a line is over the limit of {limit:,} characters
too-large.markup: the XML, HTML or JSON is over the limit of {limit:,} MB
too-large.member: a file in the archive is over the limit of {limit:,} MB
too-large.members: the archive is over the limit of {limit:,} files
too-large.nesting: the nesting is over the limit of {limit:,} archives
too-large.rows: the file is over the limit of {limit:,} rows
too-large.unpacked-archive: the unpacked archive is over the limit of {limit:,} MB
too-large.unpacked-file: the unpacked file is over the limit of {limit:,} MB
too-large.workbook: the unpacked workbook is over the limit of {limit:,} MB
trade-fees: Trade {trade} in {security} has fees of {fees} on a consideration of {consideration:.2f}
trade-fx: Trade {trade} in {security} cleared at {rate}, against a central parity of {parity}
trade-interest: Trade {trade} in {security} has interest of {interest} on a quantity of {quantity}
trade-interest.not-stated: trade {trade} states no interest, though {security} has accrued about {accrued}
trade-mismatch: '{security}, {side} on {date}: {field} is {booked:,f} in the trades, and {stated:,f} in {source}'
trade-mismatch.uncleared: '{security}, {side} on {date}: {field} is {booked:,f} in the trades, and the clearing
  house has no such trade'
trade-price: Trade {trade} in {security} is at {price}, against a price of {quote} on {date}
trade-quantity.not-positive: trade {trade} has a quantity of {quantity}
trade-side.custodian: In the custodian's book, {security} cannot be traded as {side}
trade-side.not-a-future: trade {trade} is {side}, and {security} is not a future
trade-side.of-a-future: trade {trade} is a {side} of {security}, a future
unknown-class.confirmed: Confirmation {serial} is for class {share_class}, and the fund has {classes}
unknown-class.custodian: In the custodian's book, the fund has no class {share_class}
unknown-class.not-launched: confirmation {serial} is for class {share_class}, which the fund does not have yet
unknown-class.removed: the terms no longer have class {share_class}
unknown-deal.custodian: In the custodian's book, no deal {deal} is open
unknown-event.bond-distribution: '{security} is a bond, whose coupons and principal follow from its terms, and has
  a distribution'
unknown-event.custodian: In the custodian's book, {security} has an event of the unknown kind {kind}
unknown-event.of-kind: '{security} has an event of the unknown kind ''{kind}'' on {ex_date}'
unknown-file: no reader knows this file
unknown-file.named: no reader knows this file, though its name suggests {feed}
unknown-fund: '{count} {feed} row(s) name {fund}, which is no fund of this home, and were not booked'
unknown-security.book: '{security} is not a known security'
unknown-security.custodian: In the custodian's book, {security} is in no securities file
unknown-security.new-holding: '{security} is in no securities file'
unknown-sheet: no reader knows this sheet
unreadable.archive: the archive or workbook is damaged, still being written, or has a password ({detail})
unreadable.archive-kind: of archives, only zip and gzip are read
unreadable.binary: it is binary, and of no kind that is read
unreadable.cffex-date: only its name can give its date
unreadable.compression: the archive is compressed by an unusual method
unreadable.csi-legend: its legend lacks {fields}
unreadable.csi-line: 'a line is cut short or damaged: it does not have {fields} whole fields'
unreadable.custodian-folder: it has a custodian folder, which counts only in the inbox itself
unreadable.dbf-header: 'its header is damaged: the fields take {width} bytes, and a record is said to take {length}'
unreadable.dbf-record: a record does not start where the header says that it should
unreadable.decimal-comma: the comma in {cell} may mark thousands or decimals
unreadable.empty-archive: the archive has no files in it
unreadable.futures-line: 'a line is cut short or damaged: it has {fields} fields'
unreadable.futures-name: only its name can tell which part of the futures statement it is
unreadable.futures-no-details: it has trades, but no sheet 成交明细 that numbers them
unreadable.futures-no-total: a table in it does not end with 合计
unreadable.jrt-field: the field {field} is not in the standard, so its width is not known
unreadable.jrt-field-count: its field count is not a number
unreadable.jrt-file-count: its file count is not a number
unreadable.jrt-file-type: its file type is damaged
unreadable.jrt-files: it promises {promised} files, and lists {listed}
unreadable.jrt-header: it ends inside its header
unreadable.jrt-other-version: it is of version {version}; 20, 21 and 22 are read
unreadable.jrt-record-count: its record count is not a number
unreadable.jrt-record-length: a record has {length} bytes, where its fields take {due} in version {version}
unreadable.jrt-records: it promises {promised:,} records, and has {records:,}
unreadable.jrt-unnamed-field: the field on this line is not in the standard, so its width is not known
unreadable.jrt-version: its version is not a number
unreadable.json: the JSON is damaged or cut short ({detail})
unreadable.misshapen: it has {cells} cells where the header has {headings}
unreadable.open-quote: a quotation mark is never closed
unreadable.parity-fields: it lacks data.lastDate, or records with vrtEName and price
unreadable.sse-count: its header promises {promised:,} records, and it has {records:,}
unreadable.sse-date: '{fault}'
unreadable.sse-fields: a record has {fields} fields where {record_type} has {due}
unreadable.sse-header: its HEADER line is damaged
unreadable.sse-hong-kong-fields: a record's fields are not where MD401 has them
unreadable.sse-line: a line is not a quote record
unreadable.sse-price-width: a price does not fill its {width} places
unreadable.szse-date: only its name can give its date
unreadable.title-and-name: its title says {titled}, and its name {named}
unreadable.totals-line: 'a line is cut short or damaged: it has {length} bytes, where {kind} has {due: or }'
unreadable.totals-name: only its name can tell which of the registrar's totals it has
unreadable.totals-switches: switches are not booked from this file
unreadable.workbook: the workbook is damaged, cut short or has a password ({detail})
unreadable.workbook-kind: this kind of workbook is not read
unreadable.xml: the XML is damaged or cut short ({detail})
unreadable.xml-entities: the XML declares entities, which no exchange's file does
unreadable.zqgh-line: 'a line is cut short or damaged: it has only {fields} fields'
valuation-suspended.decided: 'valuation is suspended by {decision}: {reason}'
valuation-table.account-total: account {code} {name} is {value:,.2f}, but the rows below it add up to {total:,.2f}
valuation-table.accounts-total: its accounts add up to {total:,.2f}, not to its net assets of {net_assets:,.2f}
valuation-table.assets-less-liabilities: assets less liabilities are {difference:,.2f}, not {net_assets:,.2f}
valuation-table.bad-cell: '{fault}'
valuation-table.class-lacks: class {share_class} has no {label}
valuation-table.class-nav: class {share_class}'s NAV is {nav}, but its net assets ÷ shares are {computed:.6f}
valuation-table.classes-net-assets: the classes' net assets add up to {total:,.2f}, not {stated:,.2f}
valuation-table.classes-shares: the classes' shares add up to {total:,.2f}, not {stated:,.2f}
valuation-table.holding-cost: '{name}: its cost and its gain do not add up to its value'
valuation-table.holding-value: '{name}: {quantity:,f} at {price} is not its value of {value:,.2f}'
valuation-table.missing-column: this looks like a valuation table, but has no column {heading}
valuation-table.navs-alone: 'it has a NAV for classes {classes: and }, but not their shares (实收资本) or net assets'
valuation-table.no-costs: it gives no holding's cost
valuation-table.no-date: no date stands above its header
valuation-table.no-net-assets: it has no row of net assets (基金资产净值), so it may be cut short
valuation-table.no-settlement-price: '{name} has no settlement price'
valuation-table.not-itemised: it stops above the level of single securities
valuation-table.other-class: it has a class {share_class}, and {fund} has only {classes}
valuation-table.other-future: '{name} is not a CFFEX future, and is not valued'
valuation-table.other-unit: 'its figures are rounded: {unit}'
valuation-table.rounded-code: a spreadsheet has rounded the account code to {code}
valuation-table.unknown-class: there is no telling which class {label} is
valuation-table.unknown-security: there is no telling which security {code} {name} is
valuation-table.whose: 'it may be the table of {funds: or }'
