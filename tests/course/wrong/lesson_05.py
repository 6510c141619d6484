import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import expit


def share_within(distances, radius):
    return (distances.min(axis=1) <= radius).mean()


WRONG = {
    "05.1": [
        (lambda p, q, k: p / (p + q), "fakes are more common"),
        (lambda p, q, k: k * p / (k * p + q), "more trusting"),
        (lambda p, q, k: k * q / (p + k * q), "certain"),
        (lambda p, q, k: p / (p + k**2 * q), "lower loss"),
    ],
    "05.2": [
        (lambda a: -expit(a), "two arrays"),
        (lambda a: (expit(a), 1 - expit(a)), "not negative"),
        (lambda a: (expit(a) - 1, -expit(a)), "changed places"),
        (lambda a: (-expit(a) / len(a), -expit(-a) / len(a)), "batch grows"),
        (lambda a: (-1 / expit(-a), -1 / expit(a)), "respect to the logit"),
    ],
    "05.3": [
        (lambda real, fake, r: share_within(cdist(fake, real) / 4, r), "Which set"),
        (lambda real, fake, r: share_within(cdist(real, fake), r), "length inflate"),
        (lambda real, fake, r: share_within(cdist(real, fake) ** 2 / 16, r), "units"),
        (lambda real, fake, r: share_within(cdist(real, fake, "cityblock") / 16, r), "of mean"),
        (lambda real, fake, r: np.sum(cdist(real, fake).min(axis=1) <= 4 * r), "should score 1"),
    ],
}
