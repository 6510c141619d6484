"""Download public sets into the cache and, if asked, into a folder to hand to a class."""

import argparse
from pathlib import Path

from preparing import copy_sets

from ganad_keras import InputError
from ganad_keras.datasets import fetch_signals, list_signals

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("specs", nargs="+", metavar="SET", help="such as nab, nasa/smap or a whole id")
parser.add_argument("--into", type=Path, metavar="FOLDER", help="a folder to use as GANAD_DATA")
parser.add_argument("--zip", action="store_true", help="write one zip a set into that folder")
arguments = parser.parse_args()
if arguments.zip and not arguments.into:
    parser.error("--zip needs --into FOLDER")

complete = True
try:
    for spec in arguments.specs:
        here, total = len(fetch_signals(spec)), len(list_signals(spec))
        print(f"{spec}: {here} of {total} signals")
        complete &= here == total
    if arguments.into:
        for path in copy_sets(arguments.specs, arguments.into, arguments.zip):
            print(f"Wrote {path}")
except (InputError, OSError) as error:
    parser.exit(2, f"{error}\n")
parser.exit(0 if complete else 1)
