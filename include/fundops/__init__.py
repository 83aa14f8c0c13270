"""End-of-day operations for Chinese public funds."""
