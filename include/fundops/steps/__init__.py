"""One module for each task of the DAGs, named as the task. Each loads, calculates and commits."""
