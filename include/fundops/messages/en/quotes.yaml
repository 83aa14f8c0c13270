# Reading prices and rates.

# Adjusted prices
adjusted-prices:
  text: "its prices are adjusted (复权), and a fund is valued at the prices really paid: {cause}"
  remedy: "Export it again unadjusted (不复权)."
cause.named-adjusted: "its name or title says {word}"
cause.adjustment-flag: "its adjustment flag is {cell}"
cause.headed-adjusted: "its close has the heading {heading}"
cause.not-whole-fen: "no A-share trades at {close}"
cause.turnover-outside-range: "on {outside:,} of {days:,} days, turnover ÷ volume is outside the day's range"

# The Shanghai and Shenzhen exchanges
intraday:
  text: "it was taken before the close: {cause}"
  remedy: "Fetch it again after the close."
cause.closes-zero: "most of its closing prices are zero"
cause.hong-kong-open: "its time is {time}, and Hong Kong's closing auction ends after 16:08"
cause.no-trailer: "it has no TRAILER line"
unreadable.sse-header: "its HEADER line is damaged"
unreadable.sse-date: "{fault}"
unreadable.sse-count: "its header says {promised:,} records, and it has {records:,}"
unreadable.sse-fields: "a record has {fields} fields where {record_type} has {due}"
unreadable.sse-hong-kong-fields:
  text: "a record's fields are not where MD401 has them"
  remedy: "Use the file as the exchange sent it: an editor damages the names in it."
unreadable.sse-line: "a line is not a quote record"
unreadable.sse-price-width: "a price does not fill its {width} characters"
checksum: "its checksum does not match: it may have been edited or saved again"
cell.close-outside-range: "the close of {close} is outside the day's range of {low} to {high}"
unreadable.szse-date:
  text: "only its name can give its date"
  remedy: "Name it cashsecurityclosemd_YYYYMMDD.xml, as it came."

# The futures exchange
unreadable.cffex-date:
  text: "only its name can give its date"
  remedy: "Name it YYYYMMDD_1.csv, as it came."
cell.no-settlement-price: "it has no settlement price: the file was taken before settlement"

# Bond valuations
cause.no-line-after-legend: "no line of = follows its legend"
unreadable.csi-legend: "its legend lacks {fields}"
unreadable.csi-line: "a line is cut short or damaged: it does not have {fields} complete fields"
cell.no-bond-code: "the bond has no code in any market"
price-does-not-add-up:
  text: "the full price {full_price} is not the clean price {clean_price} plus accrued interest {accrued}"
  remedy: "Ask the valuer which is right."

# Central parity rates
unreadable.json: "the JSON is damaged or cut short ({detail})"
unreadable.parity-fields: "it lacks data.lastDate, or records with vrtEName and price"
cell.implausible-rate: "{rate} cannot be the yuan price of {units} {currency}"
