"""Striking the NAV from the manager's book, and comparing it with the custodian's."""
