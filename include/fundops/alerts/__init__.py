"""Sends alerts to people as one digest, by mail and to chat groups."""
