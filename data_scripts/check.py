"""Check the sets in GANAD_DATA and the cache: compare checksums and read every signal."""

import argparse

from preparing import check_set

from ganad_keras import InputError
from ganad_keras.datasets import available_signals, list_signals

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("specs", nargs="+", metavar="SET", help="such as nab, nasa/smap or a whole id")
arguments = parser.parse_args()

sound = True
try:
    for spec in arguments.specs:
        here, total = len(available_signals(spec)), len(list_signals(spec))
        problems = check_set(spec)
        summary = f"{spec}: {here} of {total} signals here; problems: {len(problems)}"
        print(summary, *problems, sep="\n  ")
        sound &= here > 0 and not problems
except InputError as error:
    parser.exit(2, f"{error}\n")
parser.exit(0 if sound else 1)
