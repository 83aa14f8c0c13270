# The close itself: how a finding is set out, the order of days, holds and alerts.
finding: "{text}."
finding.with-remedy: "{text}. {remedy}"
finding.placed: "{place}: {text}"
place.row: "row {row}"
place.field: "field {field}"
place.source: "{file} row {row}"
decision.source: "decision {id} by {by}"
