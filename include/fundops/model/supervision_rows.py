"""Feeds that only the investment limits need."""
