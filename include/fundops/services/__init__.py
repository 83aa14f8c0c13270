"""What a person asks for: correct, decide, verify, explain, take on, what-if, backup."""
