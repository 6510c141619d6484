"""Series for the VUS-PR check. Integer arithmetic makes them the same under every NumPy."""

import numpy as np

# name: rows, events (both ends inside), lift of the scores inside events, distinct noise values
SHAPES = {
    "one event": (2000, [(700, 779)], 0.5, 10007),
    "no signal": (2000, [(300, 349), (1500, 1620)], 0.0, 10007),
    "upside down": (1000, [(400, 449)], -0.6, 10007),
    "at both ends": (900, [(0, 9), (400, 400), (880, 899)], 0.4, 10007),
    "close together": (
        1200,
        [(500, 505), (507, 507), (512, 530), (561, 570), (640, 641)],
        0.3,
        997,
    ),
    "many ties": (1500, [(200, 260), (900, 905)], 0.25, 4),
    "constant": (600, [(100, 130)], 0.0, 1),
    "shorter than the tolerance": (40, [(5, 7), (30, 30)], 0.5, 10007),
    "single rows": (3000, [(row, row) for row in range(17, 3000, 83)], 0.7, 10007),
    "mostly anomalous": (500, [(3, 240), (250, 495)], 0.2, 10007),
}


def make_case(name):
    rows, events, lift, steps = SHAPES[name]
    truth = np.zeros(rows, dtype=int)
    for start, end in events:
        truth[start : end + 1] = 1
    row = np.arange(rows, dtype=np.int64)
    noise = (row * row * 7919 + row * 104729) % 10007 % steps / steps
    # The scores rise three rows late, so that the tolerance matters.
    return truth, noise + lift * np.roll(truth, 3)
