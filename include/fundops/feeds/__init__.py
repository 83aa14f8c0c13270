"""Readers: any file that reaches the inbox becomes typed rows and findings. `read.read` is the way in."""
