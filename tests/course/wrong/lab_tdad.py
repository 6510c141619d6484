import numpy as np

WRONG = {
    "tdad.1": [
        (lambda lengths, share: 1.0, "of one row"),
        (lambda lengths, share: share, "A long event"),
        (lambda lengths, share: min(1, share * lengths.sum()), "A long event"),
        (lambda lengths, share: np.mean(1 - (1 - share) ** lengths), "counts rows"),
    ],
    "tdad.2": [
        (lambda precision, anomalous: 44, "would be another"),
        (lambda precision, anomalous: anomalous / precision, "all the flagged rows"),
        (lambda precision, anomalous: anomalous * (1 - precision), "would be another"),
    ],
}
RIGHT = {
    "tdad.1": [lambda lengths, p: 1 - sum(n * (1 - p) ** n for n in lengths) / sum(lengths)],
    "tdad.2": [lambda precision, anomalous: anomalous * (1 - precision) / precision],
}
