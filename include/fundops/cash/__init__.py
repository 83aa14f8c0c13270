"""Settlement, payment instructions and reconciliation. All of it reads the books, and none of it changes them."""
