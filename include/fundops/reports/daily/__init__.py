"""The documents of one day: the valuation table, NAV files and announcements, and notices."""
