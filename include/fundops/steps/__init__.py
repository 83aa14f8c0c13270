"""One function per task of the daily close: load, compute, commit. Only steps join calculations to the store."""
