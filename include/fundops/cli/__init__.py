"""The command line. Data goes to stdout, all else to stderr.

Exit status: 0 done; 1 done, but a fund is held or a check found a difference; 2 could not run.
"""
