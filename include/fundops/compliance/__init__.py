"""Investment limits (投资监督): turns a day's close into lines, measures them for each limit, and tracks breaches."""
