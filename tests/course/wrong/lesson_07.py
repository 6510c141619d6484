import numpy as np


def standard(terms, by):
    return (terms - by.mean(axis=0)) / by.std(axis=0)


def judge(join):
    """A maker of discriminators, whose logit is `join` of one number from each input."""
    return lambda latent: lambda pair: join(pair[0][:, 0], pair[1][:, :1])


split = judge(lambda w, z: abs(w) + abs(z))


def mix_in_place(train, test, alpha):
    test -= train.mean(axis=0)
    train -= train.mean(axis=0)
    test /= train.std(axis=0)
    return alpha * test[:, 0] + (1 - alpha) * test[:, 1]


def retrain_generator(generator, windows):
    generator.set_weights([1.01 * weight for weight in generator.get_weights()])
    return lambda windows: windows[:, :2, 0]


RIGHT = {
    "07.1": [lambda a, w, c: np.linalg.inv(a.T @ a + c * np.eye(a.shape[1])) @ a.T @ w],
    "07.2": [(lambda w: w[:, ::-1], lambda z: np.negative(z, out=z))],
    "07.3": [mix_in_place],
}

WRONG = {
    "07.1": [
        (lambda a, w, charge: a.T @ w / (1 + charge), "right angles"),
        (lambda a, w, charge: np.linalg.pinv(a) @ w, "no difference"),
        (lambda a, w, charge: np.linalg.solve(a.T @ a + charge, a.T @ w), "gradient is not zero"),
    ],
    "07.2": [
        (lambda w: w, lambda z: z, "too well"),
        (lambda w: -w, lambda z: -z, "too well"),
        (lambda w: w, lambda z: z + 2, "your windows"),
        (lambda w: w[:, [0, 0]], lambda z: -z, "your latent vectors"),
    ],
    "07.3": [
        (lambda train, test, a: test @ [a, 1 - a], "units"),
        (lambda train, test, a: standard(test, test) @ [a, 1 - a], "other test windows"),
        (lambda train, test, a: test / train.std(axis=0) @ [a, 1 - a], "should get 0"),
        (lambda train, test, a: standard(test, train) @ [1 - a, a], "favour the error"),
        (lambda train, test, a: np.array([0, 1.5, 0.5, 99])[: len(test)], "count as 2"),
    ],
    "07.4": [
        (judge(lambda w, z: np.hstack([w, z])), True, False, "one logit"),
        (judge(lambda w, z: abs(w)), True, False, "ignores one"),
        (judge(lambda w, z: abs(w + z)), True, False, "follows the join"),
        (judge(lambda w, z: np.tanh(abs(w) + abs(z))), True, False, "follows the join"),
        (judge(lambda w, z: abs(w) + z), True, False, "linear in the latent vector"),
        (split, "yes", "no", "True or False"),
        (split, False, False, "upper row"),
        (split, True, True, "whose z"),
    ],
    "07.5": [
        (retrain_generator, "weights have changed"),
        (lambda generator, windows: lambda new: new[:, :4, 0], "of (n, 2)"),
        (lambda generator, windows: lambda new: 0 * new[:, :2, 0], "an NMSE of"),
    ],
}
