"""End-of-day operations for Chinese public funds."""

from fundops import aliases

aliases.install()
