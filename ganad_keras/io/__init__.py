"""Read series from the files that people have, and write results safely."""
