"""Investment limits: a day's close becomes lines, each limit picks and measures some, and a breach lives on."""
