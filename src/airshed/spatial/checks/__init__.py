"""Checks that places and counts, however they were read, can be true and can bear a ranking."""
