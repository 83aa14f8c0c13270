# Reading a valuation table (估值表).

# The sheet
valuation-table.whose:
  text: "it may be the table of {funds: or }"
  remedy: "Give the name in its title under `table.names`, in one fund's terms only."
valuation-table.missing-column: "this looks like a valuation table, but has no column {heading}"
valuation-table.other-unit:
  text: "its figures are rounded: {unit}"
  remedy: "Export it in yuan and single shares."
cause.no-line-end: "its last line has no end"
valuation-table.rounded-code:
  text: "a spreadsheet has rounded the account code to {code}"
  remedy: "Use the file as it was sent, or format the column as text before saving it."
valuation-table.no-date:
  text: "there is no date above its header"
  remedy: "Add a cell such as 估值日期：2025-06-30 there."
valuation-table.bad-cell: "{fault}"

# Accounts and holdings
valuation-table.account-total: "account {code} {name} is {value:,.2f}, but the rows below it add up to {total:,.2f}"
valuation-table.no-net-assets: "it has no row of net assets (基金资产净值), so it may be cut short"
remedy.relabel: "If the table has that figure under another label, change it to {label}. If not, have it sent again."
valuation-table.accounts-total: "its accounts add up to {total:,.2f}, not to its net assets of {net_assets:,.2f}"
valuation-table.assets-less-liabilities: "assets less liabilities are {difference:,.2f}, not {net_assets:,.2f}"
valuation-table.holding-value: "{name}: {quantity:,f} at {price} is not its value of {value:,.2f}"
valuation-table.holding-cost: "{name}: its cost and its gain do not add up to its value"
valuation-table.unknown-security:
  text: "it is not clear which security {code} {name} is"
  remedy: "If the books hold it, name it under `table.securities` in the fund's terms."
valuation-table.other-future: "{name} is not a CFFEX future, and is not valued"

# Classes
valuation-table.unknown-class:
  text: "it is not clear which class {label} is"
  remedy: "Give each class's letter under `table.classes` in the fund's terms."
valuation-table.classes-net-assets: "the classes' net assets add up to {total:,.2f}, not {stated:,.2f}"
valuation-table.classes-shares: "the classes' shares add up to {total:,.2f}, not {stated:,.2f}"
valuation-table.navs-alone:
  text: "it has a NAV for classes {classes: and }, but not their shares (实收资本) or net assets"
  remedy: "Export it with each class's figures."
valuation-table.class-lacks: "class {share_class} has no {label}"
valuation-table.class-nav: "class {share_class}'s NAV is {nav}, but its net assets ÷ shares are {computed:.6f}"

# Opening a fund from it
valuation-table.not-itemised:
  text: "it stops above the level of single securities"
  remedy: "Export it with every level (四级)."
valuation-table.no-costs:
  text: "it gives no holding's cost"
  remedy: "Export it with a column headed 成本."
valuation-table.other-class: "it has a class {share_class}, and {fund} has only {classes}"
remedy.add-or-map-class: >-
  Add the class to funds/{fund}.yaml, or say there which class it is, as in `table: {{classes: {{{share_class}:
  {example}}}}}`.
valuation-table.no-settlement-price: "{name} has no settlement price"
