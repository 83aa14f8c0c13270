"""Readers for the files of the clearing house, the futures monitoring centre and brokers."""
