"""Prices and rates from the exchanges, the bond valuers and the central bank."""
