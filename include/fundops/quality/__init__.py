"""Checks on the inputs. Two books agree on a wrong input, so these come before either."""
