"""Which price a holding takes and why; accrued interest; amortised cost."""
