"""Fees: their accrual by calendar day, and their payment."""
