"""Decisions about payments and reconciliation breaks."""
