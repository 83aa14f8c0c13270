"""Decisions about periodic reports."""
