"""The monthly, quarterly, interim and annual reports."""
