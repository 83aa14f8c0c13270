"""Calculates the NAV from the manager's book."""
