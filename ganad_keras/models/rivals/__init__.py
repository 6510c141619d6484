"""The networks that the five papers are compared with."""
