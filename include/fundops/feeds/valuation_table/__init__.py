"""The valuation table (估值表): read as the other party's statement, and as a new fund's opening."""
