# Breaches of investment limits: when one begins, changes and ends.
limit-breach.passive: "{standing}. The breach is passive, to be cured by {cure_by}"
limit-breach.active: "{standing}. The breach is active, with no cure period"
limit-breach.passive-no-cure: "{standing}. The breach is passive, with no cure period"
limit-active: "{standing}. A trade has made the breach active"
limit-overdue: "{standing}. The breach began on {since}, and its cure date has passed"
limit-cured: "{subject}: the breach since {since} has ended"

# The limit's value against its bound
limit.over: "{subject} ({clause}) is {value}, and the most allowed is {bound}"
limit.under: "{subject} ({clause}) is {value}, and the least allowed is {bound}"
limit.just-over: "{subject} ({clause}) is just over its maximum of {bound}"
limit.just-under: "{subject} ({clause}) is just under its minimum of {bound}"
limit.reached: "{subject} ({clause}) is {value}, and may not reach {bound}"
limit.banned: "{subject} ({clause}) is not allowed: {about}"
limit.with-detail: "{standing} ({detail})"
limit.assumed: "assumed"  # in place of a clause
measure.ratio: "{value:%}"
measure.days: "{value:,f} days"
measure.units: "{value:,f} units"
measure.yuan: "{value:,f} yuan"

# What to do. One of the steps may be the limit's own remedy, from the terms.
remedy.limit-steps: "{steps: }"
remedy.report-to-regulator: "The custodian reports it to the regulator."
remedy.manager-explains: "Have the manager explain it."
remedy.reduce-by: "Reduce it by {amount}."
remedy.raise-by: "Raise it by {amount}."
remedy.see-limit: "See `fundops limits {fund} --date {date} --limit {limit}`."
