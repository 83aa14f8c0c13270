"""A synthetic fund house: made-up securities, prices, trades and investors for the five example funds."""

from pathlib import Path

MARKER = "SYNTHETIC.txt"


def is_demo(home: Path) -> bool:
    return (home / MARKER).is_file()
