"""Cells to rows: finds a header, maps its columns to a feed, and parses each value."""
