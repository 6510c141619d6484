import numpy as np

from ganad_keras import metrics


def plain_mean(truth, flags):
    return (metrics.point_precision(truth, flags) + metrics.overlap_counts(truth, flags).recall) / 2


def chooser(count, most=0.2, flagged=np.greater):
    def choose(truth, scores, candidates, miss_cost):
        def cost(level):
            counts = count(truth, flagged(scores, level))
            return miss_cost * counts.misses + counts.false_alarms

        return min((c for c in candidates if np.mean(scores > c) <= most), key=cost)

    return choose


WRONG = {
    "03.1": [
        (np.ones, "cost you too much"),
        (lambda rows: np.arange(rows) % 50 == 0, "cost you too much"),
        (lambda rows: np.arange(rows) % 400 == 0, "widest gap"),
        (lambda rows: np.arange(rows) % 210 == 0, "widest gap"),
        (lambda rows: np.random.default_rng(0).random(rows), "0 or 1"),
    ],
    "03.2": [
        (metrics.point_f1, "should get 1"),
        (metrics.overlap_f1, "endless alarm"),
        (metrics.point_adjusted_f1, "Check precision"),
        (plain_mean, "endless alarm"),
    ],
    "03.3": [
        (chooser(metrics.overlap_counts, most=1), "Remember the limit"),
        (chooser(metrics.point_counts), "Count in events"),
        (chooser(metrics.overlap_counts, flagged=np.greater_equal), "equals the threshold"),
        (lambda truth, scores, candidates, cost: 2.5, "one of the candidates"),
    ],
}
RIGHT = {
    "03.1": [lambda rows: np.arange(rows) % 200 == 199],
    "03.3": [chooser(metrics.overlap_counts)],
}
