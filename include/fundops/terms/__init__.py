"""A fund's agreement as dated data, and the five example funds."""
