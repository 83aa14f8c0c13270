"""The registrar's files: JR/T 0017, and the totals that it sends to fund accounting."""
