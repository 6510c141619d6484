"""Convert your own copy of SWaT, WADI, Yahoo S5 or the pulp-and-paper data to Parquet."""

import argparse
from pathlib import Path

from preparing import convert_set

from ganad_keras import InputError

parser = argparse.ArgumentParser(description=__doc__, epilog="The copy is read from GANAD_DATA.")
parser.add_argument("spec", metavar="SET", help="swat, wadi, yahoo or pulp")
parser.add_argument(
    "--into", type=Path, required=True, metavar="FOLDER", help="may be GANAD_DATA itself"
)
arguments = parser.parse_args()

try:
    for path in convert_set(arguments.spec, arguments.into):
        print(f"Wrote {path}")
except (InputError, OSError) as error:
    parser.exit(2, f"{error}\n")
