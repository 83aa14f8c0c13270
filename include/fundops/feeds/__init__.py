"""Readers: they turn any file in the inbox into typed rows and findings. The entry point is `read.read`."""
