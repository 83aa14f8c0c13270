# The close itself: how a finding is printed, the order of days, holds and alerts.
finding: "{text:.}"
finding.with-remedy: "{text:.} {remedy}"
finding.placed: "{place}: {text}"
place.row: "row {row}"
place.field: "field {field}"
place.source: "{file} row {row}"
decision.source: "decision {id} by {by}"
sentences: "{each: }"
clauses: "{each:; }"
error: "{detail}"

# Holds
held.then: "{why} Then run {command}."
held.more-findings: "`fundops show findings --fund {fund} --date {date}` lists {count} more."
held.how-to-accept: >-
  If it is correct as it is: `fundops decide accept --fund {fund} --date {date} --finding {id} --by NAME --reason TEXT`.
held.earlier-hold: It is held on {date}. Fix that.
held.stale-day: Its day {date} is stale ({detail}).
held.missing-day: Its day {date} has not been closed.
held.opening-gone: Its opening is gone from inbox/{opened}. Put it back, then run that day again.
held.opens-again: It has published since {opened}, so it cannot open on {date}. Put its opening back.
held.terms-amended: >-
  funds/{fund}.yaml now has another `{key}` from {since}, a day that is already published. Give the change a later
  `from` date, or restate: `fundops correct {since} --fund {fund} --reason TEXT`.
held.passed-over: The run stopped before publishing it, or its files have changed since.
held.after-nav: "The NAV is published, but this step failed: {cause}"
held.report: "The {report} report for {period_end} could not be prepared: {cause}"
cannot-strike: "{detail}"
unexpected-error:
  text: "unexpected {error}: {detail}"
  remedy: Look for an odd figure in the day's files. `fundops --verbose run` prints the traceback.
remedy.accepted: "Accepted by {by}: {reason}"

# The house and its files
calendar-ending:
  text: The calendar ends on {year}-12-31, and no later day will close
  remedy: >-
    Add the year to calendar.yaml in the home, from the State Council's holiday notice:
    `{next}: {{holidays: [{next}-01-01, ...], working: [make-up weekend days], hong_kong_closed: [...]}}`.
terms-gone:
  text: "{fund} was not closed: funds/{fund}.yaml is gone"
  remedy: "Put it back and run the day again. If the fund has left this house: `fundops decide fund-left --fund {fund} --date LAST_DAY --by NAME --reason TEXT`."
feed-missing:
  text: no file gives the {feed} of {date}
  remedy: &put-it-there Put the file there. A file with a header alone says that there are none today.
feed-missing.named:
  text: no file of {date} is named {feed}
  remedy: *put-it-there
unknown-fund:
  text: "{count} {feed} row(s) name {fund}, which is no fund of this home, and were not booked"
  remedy: If they are ours, fix the file or add the account or code to the fund's terms, then run the day again.
remedy.send-right-row: "Send the right row in inbox/{date}: it replaces this one."
reads-differently:
  text: this version of fundops reads the file of {date} differently from the one that closed that day
  remedy: >-
    The earlier reading is used until a correction. `fundops correct {date} --reason TEXT --dry-run` shows what would change.

# Rows that come late
late-row: "{id} is new, but is dated {date}, a day that is closed"
remedy.move-late-row: >-
  Move it to inbox/{folder} and run `fundops correct {date} --reason TEXT`. Accepting this finding leaves the row out of
  the books.
second-opening:
  text: the fund already opened on {opened}
  remedy: Remove its rows, or put them in inbox/{opened} as a correction.
late-action:
  text: "{security} went ex on {date}, a day that was closed without this row"
  remedy: Move it to inbox/{date} and run `fundops correct {date} --reason TEXT`.
late-price:
  text: "{security} was valued at {price} on {date}, before this came"
  remedy: It is used for later days. To restate {date}, put it in that day's folder and correct.
late-statement:
  text: >-
    the other party's class {share_class} for {date} is {their_nav} on {their_net_assets:,}, and we published {nav} on
    {net_assets:,}
  remedy: Put the file in inbox/{date} and run that day again to see which lines differ.

# Breaks
nav-break: "NAV break: {lines:; }"
remedy.nav-break: >-
  `fundops show breaks --fund {fund} --date {date}` lists every line. Fix the data, or run
  `fundops decide manager-stands --fund {fund} --date {date} --by NAME --reason TEXT`.
break.line: "{line} is {ours} against {theirs} in the {against} ({notes})"
break.balance: balance
break.one-side: only one side has this class
break.quantity: quantity {ours:f} against {theirs:f}
break.price: price {ours:f} against {theirs:f}
break.fx: exchange rate
break.market-value: market value
break.interest: accrued interest
break.cost: cost
break.due: when, or for whom, it is due
break.total-assets: total assets
break.realised: the realised part of undistributed profit
break.deviation: the shadow price's deviation

# Alerts
alert.awaited: "Still waiting for: {feeds:; }. At {until} the close continues, and holds the funds concerned."
alert.restated: >-
  Published again as version {version}: {reason:.} {navs:; }. See `fundops show corrections --fund {fund}`.
alert.restated-class: "Class {share_class}: NAV {old} -> {new}, error {percent}% (grade: {grade})"
alert.unpublished: The NAV was due by {deadline}, and is not published. `fundops show holds` lists the holds; without one, no run has reached it.
alert.approval: "A correction that {by} asked for waits for approval, on the page or under Required Actions (run {run}): {reason:.} {headline}"
alert.self-approval: "{by} asked for this correction, and may not approve it. It still waits for a second person (run {run})."
alert.component-restarted: Airflow's {component} stopped at {time}, and was started again. See {log}.
alert.component-lost: Airflow's {component} keeps stopping, so `fundops up` has stopped. No close will run. See {log}.
left-stale: >-
  {count} fund(s) keep a NAV of {date} that is out of date ({detail}), among them {funds:, }. Run {date} for every fund,
  or `fundops correct {date} --reason TEXT`.
after-the-close.new:
  text: it came after {date} was closed, and has not been read. Published NAVs from that day on may be wrong
  remedy: &see-the-effect "`fundops correct {date} --reason TEXT --dry-run` shows its effect. Then correct the day."
after-the-close.changed:
  text: it has changed since {date} was closed. Published NAVs from that day on may be wrong
  remedy: *see-the-effect
restatement:
  text: "{date} is published, and its new version waits for a second person: {navs:; }"
  remedy: Ask for a correction on the page, with `fund_correction` or with `fundops correct {date} --reason TEXT`, and have it approved.
restatement.class: class {share_class} NAV {old} -> {new}, net assets change by {change:,}
alert.run-failed: "{dag} failed at {task} (run {run}): {cause}"
alert.process-lost: its process was lost.

# The inbox and the store
cleaned:
  text: "it is gone from a folder that has been cleaned, so its archived copy still counts"
  remedy: "To withdraw it, put a file of that name with only its header in the folder, and correct the day."
misplaced.file:
  text: "it is loose in the inbox, so no close reads it"
  remedy: "Move it into its day's folder, or remove it."
misplaced.folder:
  text: "this folder is not read: a day's folder is named {date}"
  remedy: "Move its files there, or remove it."
misplaced.other-folder: "this folder is no day's, and is not read"
store-gone: >-
  The store {store} is empty or missing, though the archive {archive} has files that were read into one. Put the store
  back, check the `database` setting, or restore a backup into a new home. To start again with an empty store, run
  `fundops init`.
store-of-other-home:
  text: "The store {store} has been used by the home {other}, and this is {home}"
  remedy: "If this home is a copy, give it a `database` of its own. If it has moved, run `fundops init` in it."
run-stopped: "`fundops run {date}` could not run. {detail}"
