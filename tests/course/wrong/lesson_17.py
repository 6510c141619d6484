import numpy as np
import pandas as pd


def as_high(calibration, scores):
    return np.sum(calibration >= scores[:, None], axis=1)


def plan_with(days):
    def plan(presses, per_week):
        alpha = per_week / (presses * 7 * 1440)
        return alpha, days(alpha)

    return plan


def cusum_with(update, restart=True):
    def alarms(scores, allowance, limit):
        total = 0
        for position, s in enumerate(scores):
            total = update(total, s - allowance)
            if total > limit:
                yield position
                total *= not restart

    return alarms


def standing(average="median", width=2, zeros=True, both=True, center=False):
    def told_once(residuals, limit, n):
        padded = pd.Series(np.r_[np.zeros(2 * n * zeros), residuals])
        level = padded.rolling(width * n, min_periods=1, center=center).agg(average)
        far = abs(residuals - level.to_numpy()[-len(residuals) :]) > limit
        return far & (abs(residuals) > limit) if both else far

    return told_once


WRONG = {
    "17.1": [
        (lambda c, s: np.mean(c >= s[0]), "each new score"),
        (lambda c, s: 1 - as_high(c, s) / len(c), "smaller p-value"),
        (lambda c, s: as_high(c, s) / len(c), "record score"),
        (lambda c, s: (as_high(c, s) + 1) / len(c), "How many scores"),
        (lambda c, s: (np.sum(c > s[:, None], axis=1) + 1) / (len(c) + 1), "ties"),
    ],
    "17.2": [
        (lambda presses, per_week: per_week / 10080, "two numbers"),
        (lambda presses, per_week: (per_week / 1440, 1), "gives 7056 false alarms"),
        (lambda presses, per_week: (per_week / 10080, 7 / per_week), "gives 20 false alarms"),
        (plan_with(lambda alpha: 1 / alpha - 1), "not days"),
        (plan_with(lambda alpha: 1 / alpha / 10080), "infinite"),
        (plan_with(lambda alpha: 10 / alpha / 1440), "bare minimum"),
    ],
    "17.3": [
        (cusum_with(lambda total, excess: total + excess + 1), "only equal the allowance"),
        (cusum_with(lambda total, excess: excess), "add up"),
        (cusum_with(lambda total, excess: total + excess), "quiet stretch"),
        (cusum_with(lambda total, excess: total + max(excess, 0)), "lower the total"),
        (cusum_with(lambda total, excess: (total + excess) * (excess > 0)), "wipe out"),
        (cusum_with(lambda total, excess: max(total + excess, 0), restart=False), "start again"),
    ],
    "17.4": [
        (lambda r, limit, n: np.flatnonzero(abs(r) > limit), "each residual"),
        (lambda r, limit, n: abs(r) > limit, "never ends"),
        (standing(center=True, width=3, average="max"), "later rows"),
        (standing(average="mean"), "flagged for 39 rows"),
        (standing(width=1), "flagged for 10 rows"),
        (standing(both=False), "second alarm"),
        (standing(zeros=False), "very first rows"),
    ],
}
RIGHT = {
    "17.1": [lambda c, s: 1 - np.searchsorted(np.sort(c), s) / (len(c) + 1)],
    "17.2": [plan_with(lambda alpha: 1 / alpha / 1440)],
    "17.3": [cusum_with(lambda total, excess: max(total + excess, 0))],
    "17.4": [standing()],
}
