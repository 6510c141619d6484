"""Commands for maintainers, each run from the root as `python -m tools.NAME`."""
