# Reading the registrar's files.

# JR/T 0017: the structure of its files
cause.no-end-mark: "it does not end with {mark}"
unreadable.jrt-header: "it ends inside its header"
unreadable.jrt-version: "its version is not a number"
unreadable.jrt-field-count: "its field count is not a number"
unreadable.jrt-record-count: "its record count is not a number"
unreadable.jrt-file-count: "its file count is not a number"
unreadable.jrt-other-version:
  text: "it is of version {version}; 20, 21 and 22 are read"
  remedy: "Ask for one of those."
unreadable.jrt-file-type: "its file type is damaged"
bad-header.jrt: "it has no field {fields}"
unreadable.jrt-records: "its header says {promised:,} records, and it has {records:,}"
unreadable.jrt-record-length:
  text: "a record has {length} bytes, where its fields take {due} in version {version}"
  remedy: "Ask the sender for the standard's widths, or for the file again."
unreadable.jrt-field: "the field {field} is not in the standard, so its width is not known"
unreadable.jrt-unnamed-field: "the field on this line is not in the standard, so its width is not known"
remedy.leave-field-out: "Ask the sender to leave it out."
unreadable.jrt-files: "its header says {promised} files, and it lists {listed}"
file-missing:
  text: "it lists {file}, which has not arrived"
  remedy: "Put that file in the same day's folder."

# JR/T 0017: its records
cell.not-a-return-code: "it is not a return code"
cell.no-target-nav: "the switch does not give the NAV of the fund switched into"
amount-mismatch:
  text: "{shares} shares at {nav:f} are not worth {amount}, with or without the charge of {charge}"
  remedy: "Ask the registrar."
partial-register:
  text: "it lists only the balances that changed, so the classes' shares are not reconciled with it"
  remedy: "Ask for the full list (全量)."

# The registrar's totals
unreadable.totals-name:
  text: "only its name can tell which of the registrar's totals it has"
  remedy: "Keep its name: ALLOTYYYYMMDD."
unreadable.totals-switches:
  text: "switches are not booked from this file"
  remedy: "Have SWITCHIN and SWITCHOUT sent with it."
unreadable.totals-line: "a line is cut short or damaged: it has {length} bytes, where {kind} has {due: or }"
cell.wrong-total: "the total is {total}, and the distributors' rows add up to {added}"
