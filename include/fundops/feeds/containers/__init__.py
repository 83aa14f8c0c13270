"""Bytes to cells: archives, DBF tables, workbooks, markup and separated text."""
