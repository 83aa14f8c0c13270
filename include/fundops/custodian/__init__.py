"""The custodian's book: the day's NAV worked out a second time, with none of the manager's arithmetic."""
