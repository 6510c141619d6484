import numpy as np


def kept(ranked, which=-1, otherwise=0):
    large = np.flatnonzero(-np.diff(ranked) / ranked[:-1] >= 0.1)
    return large[which] + 1 if len(large) else otherwise


def ranking(tops, normal):
    return np.append(np.sort(tops)[::-1], normal)


def merging(slack, end=max):
    def merge(events, gap):
        merged = events[:1]
        for first, last in events[1:]:
            if first - merged[-1][1] <= gap + slack:
                merged[-1] = (merged[-1][0], end(merged[-1][1], last))
            else:
                merged.append((first, last))
        return merged

    return merge


def tail(sizes, p):
    low, high = np.quantile(sizes, [0.9, 0.99])
    return high + (high - low) * np.log10(0.01 / p)


def row_view(centre=np.median, size=abs, limit=tail, restart=False, own_limit=False):
    def row_alarms(history, new, period, p):
        profile = np.array([centre(history[phase::period]) for phase in range(period)])
        first = 0 if restart else len(history)
        normal = size(history - profile[np.arange(len(history)) % period])
        sizes = size(new - profile[(first + np.arange(len(new))) % period])
        return sizes > limit(sizes if own_limit else normal, p)

    return row_alarms


def kept_by_a_loop(tops, normal):
    ranked = [*sorted(tops, reverse=True), normal]
    while len(ranked) > 1 and ranked[-1] > 0.9 * ranked[-2]:
        ranked.pop()
    return len(ranked) - 1


RIGHT = {
    "10.1": [kept_by_a_loop],
    "10.2": [lambda k, h: h / (h + h * k * k)],
    "10.3": [merging(1)],
    "10.4": [row_view()],
}
WRONG = {
    "10.1": [
        (lambda tops, normal: len(tops), "Keep just those"),
        (lambda tops, normal: 2, "slope gently"),
        (lambda tops, normal: kept(ranking(tops, normal), which=0), "which one decides"),
        (lambda tops, normal: kept(np.sort(tops)[::-1]), "Is it ranked"),
        (lambda tops, normal: kept(ranking(tops, normal), otherwise=1), "slope gently"),
        (lambda tops, normal: kept(np.append(tops, normal)), "order"),
    ],
    "10.2": [
        (lambda k, h: 1 + k**2, "between 0 and 1"),
        (lambda k, h: h / (h + k**2), "depends on the height"),
        (lambda k, h: 1 / 17, "times the height"),
        (lambda k, h: 1 / k**2, "times the height"),
        (lambda k, h: 1 / (1 + k), "times the height"),
    ],
    "10.3": [
        (lambda events, gap: [(events[0][0], events[-1][1])], "far apart"),
        (lambda events, gap: merging(1)(events, 3), "another `gap`"),
        (merging(0), "exactly"),
        (merging(2), "too wide"),
        (merging(1, end=lambda old, new: new), "inside another"),
    ],
    "10.4": [
        (lambda history, new, period, p: np.flatnonzero(new > 7), "each new row"),
        (row_view(restart=True), "which phase"),
        (lambda history, new, period, p: abs(new - 5) > 1.3, "only for its phase"),
        (row_view(size=np.positive), "too low"),
        (row_view(own_limit=True), "hides itself"),
        (row_view(limit=lambda sizes, p: 0.3), "one normal row in a hundred"),
        (row_view(centre=np.mean), "Error codes"),
        (row_view(limit=lambda sizes, p: np.quantile(sizes, 1 - p)), "your limit"),
    ],
}
