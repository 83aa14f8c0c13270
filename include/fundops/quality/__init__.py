"""Checks on the inputs. They run first, because both books would agree on a wrong input."""
