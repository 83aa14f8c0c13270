"""The second book's prices, accrued interest and amortised cost, and the valuation of all holdings."""
