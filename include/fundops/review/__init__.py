"""The controls on a NAV: the two books compared, the explanation of a day, and the error record."""
