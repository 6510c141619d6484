"""Plain signals, each with the deviation of its noise, and the rows that were flagged."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import ganad_keras as gk


def hours(rows, start="2025-03-03", **options):
    return pd.date_range(start, periods=rows, **{"freq": "h", **options})


def ripple(rng, rows):
    angle = 2 * np.pi * np.arange(rows) / 73.4
    return np.sin(angle) + 0.5 * np.cos(3 * angle) + rng.normal(0, 0.08, rows), 0.08


def hiss(rng, rows):
    return rng.normal(-40, 2, rows), 2


def drifting(rng, rows):
    return lfilter([1], [1, -0.7], rng.normal(size=rows)), 1.4


def visits(rng, rows):
    return rng.poisson(30 - 12 * np.cos(2 * np.pi * np.arange(rows) / 24)).astype(float), 6.5


def rising(rng, rows):
    t = np.arange(rows)
    return 50 + 20 * np.sin(2 * np.pi * t / 24) + t / 80 + rng.normal(0, 1.5, rows), 1.5


def linked(rng, rows):
    cause = lfilter([0.3], [1, -0.95], rng.normal(size=(rows, 1)), axis=0)
    return cause * [1, -0.8, 1.2, 0.9] + rng.normal(0, 0.1, (rows, 4)), 0.12


SIGNALS = [ripple, hiss, drifting, visits, rising, linked]


def timed(signal, rows, seed=0):
    values, noise = signal(np.random.default_rng(seed), rows)
    return pd.DataFrame(values, hours(rows)), noise


def flagged(detector, series, **options):
    return np.flatnonzero(detector.detect(series, **options).flags).tolist()


def fitted(signal, name="pca", rows=2400, **settings):
    """A detector, the rows that follow its training, and their noise."""
    table, noise = timed(signal, 2 * rows)
    return gk.make_detector(name, **settings).fit(table[:rows]), table[rows:].copy(), noise
