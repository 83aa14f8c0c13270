# The deadlines of reports
deadline-near: "{step} is due by {date}"
deadline-missed: "{step} was due by {date}"
deadline-missed.report-too: "{step} was due by {date}, and the report itself by {report_due}"
deadline.preparation: "The preparation of the {report} report for {period_end}"
deadline.review: "The review of the {report} report for {period_end}"
deadline.publication: "The publication of the {report} report for {period_end}"
deadline.holder-register: "The holder register for {period_end}"
remedy.prepare-report: "Run `fundops reports --fund {fund}`."
remedy.sign-off-report: >-
  When the custodian has reviewed it, run
  `fundops decide sign-off --fund {fund} --date {period_end} --report {report} --by NAME --reason TEXT`.
remedy.publish-report: >-
  When it is out, run
  `fundops decide publish --fund {fund} --date {period_end} --report {report} --by NAME --reason TEXT`.

# Why a class cannot go in the registrar's file 07
misfit.fund-code: "FundCode: {code} is longer than 6 characters"
misfit.number: "{field}: {value} does not fit {digits} digits with {decimals} decimals"
misfit.text: "{field}: {detail}"
registrar-file:
  text: "Class {share_class} is left out of the registrar's file 07. {why}"
  remedy: "Give the registrar this figure by hand, or change `reports.registrar.version` or the code in the terms."
