"""What fundops writes for people and other systems, and the calendar of what is due. Pure: nothing here stores."""
