"""Labs need the public data sets, so they are tested only where GANAD_DATA points to those."""

import os

collect_ignore = [] if os.environ.get("GANAD_DATA") else ["labs"]
