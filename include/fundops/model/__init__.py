"""The records that all other packages share. They have no accounting arithmetic.

Records are stored as JSON under their field names (`array_like` ones by position). So a new field needs a default
and goes last, and no field is renamed or removed.
"""
