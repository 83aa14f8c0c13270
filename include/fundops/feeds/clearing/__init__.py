"""What the clearing house, the futures monitoring centre and brokers report of a fund's accounts."""
