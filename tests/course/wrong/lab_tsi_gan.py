import numpy as np

from ganad_keras.alarms import prune


def rule(extra=0, ranked=True, relative=True, none_small=len):
    def kept(peaks):
        tops = np.sort(peaks)[::-1] if ranked else peaks
        small = np.flatnonzero(-np.diff(tops) < (0.1 * tops[:-1] if relative else 0.1))
        return int(small[0]) + extra if len(small) else none_small(tops)

    return kept


def by_the_package(peaks):
    scores = np.column_stack([peaks, 0 * peaks]).ravel()
    return prune(scores, scores > 0, 0.1, "pair").sum()


WRONG = {
    "tsi_gan.1": [
        (lambda peaks: peaks[:1], "whole number"),
        (lambda peaks: 0, "first drop"),
        (rule(extra=1), "printed rule"),
        (rule(relative=False), "a tenth of the upper"),
        (rule(none_small=lambda tops: 0), "no drop is small"),
        (rule(ranked=False), "Rank them"),
    ]
}

RIGHT = {"tsi_gan.1": [rule(), by_the_package]}
