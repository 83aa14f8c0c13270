# Reading files of any kind: their cells, rows, headers and containers.

# Shared remedies
remedy.send-again: "Have the file sent again, and replace this one."
remedy.mend-cell: "Fix that cell, or have the file sent again."
remedy.mend-header: "Fix the header."
remedy.split-file: "Check that it is the right file. If it is, split it."
remedy.take-one-out: "Remove it from one file, or accept this finding if both are real."
remedy.remove-row-or-give-ids: "Remove the wrong row, or give each its own id if both are real."
remedy.remove-row: "Remove the wrong row."

# What is wrong with a cell. `cell` is its text, already quoted.
cell.empty: "it is empty, and is required"
cell.not-one-of: "{cell} is not one of {choices}"
cell.not-digits: "it must be all digits"
cell.product-too-large: "its figures multiply to more than any real amount"
cell.not-a-number: "{cell} is not a number"
cell.scientific-notation: "{cell} may have lost digits to a spreadsheet's scientific notation"
cell.out-of-range: "{cell} is beyond the range of any real figure"
cell.not-whole: "{cell} is not a whole number"
cell.not-true-or-false: "{cell} is neither true nor false"
cell.rounded-id: "{cell} is a long number that a spreadsheet has rounded; format the column as text"
cell.damaged-character: "{cell} has a damaged character"
cell.not-a-date: "{cell} is not a date such as 2025-06-30"
cell.other-time-zone: "{cell} is in another time zone, and may be the next day in Shanghai"
cell.day-or-month: "{cell} does not show which is the day and which the month; write the year first"
cell.not-a-market: "{cell} is not a market; the markets are {markets}"
cell.not-a-security: "{cell} is not a security such as 600000.SH"
cell.no-market: "{cell} names no market, and a code can mean one thing in each; write it as CODE.MARKET"
cell.market-not-told: "the market of {code} cannot be found from its digits; add a column of markets (交易市场)"
cell.not-a-currency: "{cell} is not a currency such as HKD"
cell.claimed-by-several: "{name} is claimed by the terms of {funds: and }; remove it from all but one"
cell.code-of-several: "{code} is the code of {classes: and } in the terms; give each class its own"
cell.misshapen: >-
  it has {cells} cells where the header has {headings}; a separator is missing, or is inside a cell without quotes
cell.blank: "empty"

# Rows with errors
bad-row.record: "{fault}"
bad-row.cell: "{fault}"
rows.at-fault: "{rows:,} rows have errors; the first: {first}"
rows.more-at-fault: "{rows:,} more rows have errors; the first: {first}"
other-market: "{rows:,} rows are of markets that no fund here can hold, and are skipped"
misspelt-fund: "there is no fund {cell}; is it {fund}?"

# The same thing twice
contradiction.repeat: >-
  {identity} comes twice with different content: {column} is {value} here, and {earlier} in {source}
contradiction.totals:
  text: >-
    class {share_class} {type} totals {total_shares:.2f} shares for {total_amount:.2f}, but {file} has
    {order_shares:.2f} shares for {order_amount:.2f}
  remedy: "Ask the registrar which is right, and remove the other file. Until then the orders count."
contradiction.periods: "the {column} of {security} does not agree with its distributions by period in {source}"
reported-twice.trade: "{side} {quantity:f} {security}, while {source} has {earlier:f} under another id"
reported-twice.confirmation: "the registrar's file has the same class {share_class} {type} shares, under other serials"
not-cleared:
  text: "trade {trade} is in no clearing file, so its fees are not known"
  remedy: "Put the day's jsmx file in the inbox."

# Files that no reader knows
unknown-file: "no reader knows this file"
unknown-file.named: "no reader knows this file, though its name suggests {feed}"
unknown-file.headed: "no reader knows this table, though its headings suggest {feed}"
remedy.unknown-file: "Fix its header, map its columns in the home's layouts folder, or remove it from the inbox."
unknown-sheet: "no reader knows this sheet"
reader-failed:
  text: "its reader failed with {error}, which is a bug in fundops"
  remedy: "Save it as plain CSV, and report the bug."
bad-layout: "no reader knows this file, and a layout cannot be used"

# What is wrong with a layout: the remedy of bad-layout
layout.unreadable: "{detail}"
layout.no-such-feed: "{file}: there is no feed {feed}. The feeds: {feeds}."
layout.no-such-column: "{file}: {feed} has no column {column}. Its columns: {columns}."
layout.columns-missing: "{file}: put {columns} under `columns` or `fixed`."
layout.no-headings: "{file}: put the headings under `columns` or `fixed`."
layout.bad-market: "{file}: `market` is {by_code} or one of {markets}."

# Files that are cut short
cut-short:
  text: "the file is cut short or still being written: {cause}"
  remedy: "Wait for the transfer to end, or have the file sent again."
cut-short.last-cell:
  text: >-
    the file is cut short or still being written: its last line has no end, and its last cell is shorter than those
    above it
  remedy: "Wait for the transfer to end, or have the file sent again. If the line is complete, end it with a line break."
no-line-end: "its last line has no end, so it may have been cut short"
cause.transfer-in-progress: "its name shows that a transfer is in progress"
cause.file-empty: "it is empty"
cause.unwritten-bytes: "it has unwritten (NUL) bytes"
cause.ends-in-quotes: "it ends inside a quoted cell"
cause.last-line-stops: "its last line stops after {cells} of {headings} cells"
cause.table-not-closed: "its table is never closed"
cause.ends-in-header: "it ends inside its header"
cause.fewer-records: "its header says {promised:,} records, and it has {records:,}"
cause.more-than-promised: "it has more than the {promised:,} records that its header says"

# Files that are too large
too-large.file: "the file is over the limit of {limit:,} MB"
too-large.rows: "the file is over the limit of {limit:,} rows"
too-large.cells: "the file is over the limit of {limit:,} cells"
too-large.markup: "the XML, HTML or JSON is over the limit of {limit:,} MB"
too-large.line: "a line is over the limit of {limit:,} characters"
too-large.cell: "a line has a cell of over {limit:,} characters"
too-large.workbook: "the unpacked workbook is over the limit of {limit:,} MB"
too-large.nesting: "the nesting is over the limit of {limit:,} archives"
too-large.members: "the archive is over the limit of {limit:,} files"
too-large.member: "a file in the archive is over the limit of {limit:,} MB"
too-large.unpacked-archive: "the unpacked archive is over the limit of {limit:,} MB"
too-large.unpacked-file: "the unpacked file is over the limit of {limit:,} MB"

# Files that cannot be read
unreadable.archive:
  text: "the archive or workbook is damaged, still being written, or has a password ({detail})"
  remedy: "Wait for the transfer to end, or have it sent again without a password."
unreadable.cannot-open:
  text: "it cannot be opened ({detail})"
  remedy: "Give fundops the permission to read it, repair the link, or remove it from the inbox."
unreadable.compression:
  text: "the archive is compressed by an unusual method"
  remedy: "Unpack it into the inbox."
unreadable.archive-kind:
  text: "only zip and gzip archives are read"
  remedy: "Unpack it into the inbox, and remove the archive."
unreadable.custodian-folder:
  text: "it has a custodian folder, which counts only in the inbox itself"
  remedy: "Unpack it there."
unreadable.empty-archive: "the archive has no files in it"
unreadable.workbook:
  text: "the workbook is damaged, cut short or has a password ({detail})"
  remedy: "Save it again without a password, or have it sent again."
unreadable.workbook-kind:
  text: "this kind of workbook is not read"
  remedy: "Save it as .xlsx, .xls or .csv."
unreadable.binary:
  text: "it is binary, and of no kind that is read"
  remedy: "Remove it from the inbox, or have it sent again."
unreadable.open-quote:
  text: "a quotation mark is never closed"
  remedy: "Close it or remove it."
unreadable.decimal-comma:
  text: "the comma in {cell} may mark thousands or decimals"
  remedy: "Save the file with a decimal point and no thousands separator."
unreadable.misshapen: "it has {cells} cells where the header has {headings}"
unreadable.xml-entities:
  text: "the XML declares entities, which no exchange's file does"
  remedy: "Check where it came from."
unreadable.xml: "the XML is damaged or cut short ({detail})"
unreadable.dbf-header: "its header is damaged: the fields take {width} bytes, and it says that a record takes {length}"
unreadable.dbf-record: "a record does not start where the header says that it should"
unreadable.title-and-name:
  text: "its title says {titled}, and its name {named}"
  remedy: "Check which security it is for."
no-date:
  text: "it has no date"
  remedy: "Put the date in its name, as in prices_20250630.csv."
no-security:
  text: "it names no security"
  remedy: "Put the code in its name, as in 600000.SH.csv."

# Headers and units
bad-header.missing-columns: "this looks like {feed}, but has no column {columns}"
columns.any-of: "{columns: or }"
bad-header.twin-columns: "two columns have the heading {heading}, and they differ"
bad-header.misspelt-column: "column {heading} would be ignored; if it is {column}, rename it"
bad-header.levy:
  text: "column '{heading}' would be ignored"
  remedy: "Give each trade's total in a column `fees`, or add the columns up in a layout."
other-unit:
  text: "it says {unit}"
  remedy: "Export it in yuan and single shares."
other-unit.per-ten:
  text: "its title says {unit}, and its headings say per share"
  remedy: "Give the figures per share, or name the columns 每10股派息 and 每10股送转."
cause.adjustment-factor: "its `factor` is {factor}, not 1"
cause.not-whole-tick: "a listed fund's close of {close} has more than three decimals"

# What a reader left out
unread-column:
  text: "column '{heading}' is not read, and may give `{field}`"
  remedy: "If it does, rename it or add it in a layout. If not, remove it, or list it under `ignore` in a layout."
unread-column.meaning:
  text: "column '{heading}' says {cell}, which may change what the row means"
  remedy: "Remove a row that does not count, and give amounts in yuan and single shares. A layout's `only` can select rows."
unread-column.figures:
  text: "column '{heading}' is not known, and has figures that may be money"
  remedy: "If the books need it, rename it or add it in a layout. If not, remove it."
unread-column.no-heading:
  text: "column {place} has figures and no heading"
  remedy: "Give it its heading, or remove it."
unknown-column: "these columns are not known, and are not read: {headings}"
stray-row:
  text: "this row looks like data, and is outside the table that was read"
  remedy: "Move it into the table, give a second table a sheet or a file of its own, or remove it."
wrong-total:
  text: "its total says {stated} under {heading}, and the rows add up to {found:,}"
  remedy: "Find the row that is missing or was changed, or correct the total."
wrong-total.count:
  text: "it says that it has {stated} rows, and it has {rows}"
  remedy: "Find the row that is missing or was added, or correct the count."

# The account of a file
account.table: "{table}: {rows:,} rows, read from the columns {headings}"
account.harmless-columns: "columns that the books do not need: {headings}"
account.unread-columns: "columns that are not read, and are named in a finding: {headings}"
account.left-out: "{count:,} rows that do not count, by the layout or as a second header: row {rows}"
account.totals: "totals, which agree: row {rows}"
account.notes: "titles and notes: row {rows}"
account.stray-rows: "data outside the table, named in a finding: row {rows}"
account.hidden-sheets: "hidden sheets, which are no input: {sheets}"
account.annexes: "annexes and forecasts, which are no statement: {sheets}"
account.no-input: "hidden files, backups and flags, which are no input: {files}"
