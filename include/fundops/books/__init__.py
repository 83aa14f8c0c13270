"""The manager's book: a double-entry journal, with one posting rule for each kind of event."""
