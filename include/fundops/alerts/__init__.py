"""Tells people what needs them: one digest, by mail and to chat groups."""
