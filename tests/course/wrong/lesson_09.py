import numpy as np

WRONG = {
    "09.1": [
        (lambda x: 0.0, lambda z: 3.0, "one number for each"),
        (lambda x: x - 3, lambda z: 3 - z, "latent critic"),
        (lambda x: (x - 3) / 2, lambda z: -3 - 2 * z, "window critic"),
        (lambda x: (x - 3) / 2, lambda z: 3 + 2 * z, "too good"),
    ],
    "09.2": [
        (lambda n, rms: np.sqrt(n) / rms, "not values"),
        (lambda n, rms: 2 * rms / np.sqrt(n), "weakens"),
        (lambda n, rms: n / 2, "fades"),
        (lambda n, rms: n / (2 * rms), "How long is a vector"),
    ],
    "09.3": [
        ({"encoder"}, {"G"}, {"E"}, "sets of the names"),
        ({"E", "G"}, {"G", "Dx"}, {"E", "Dz"}, "whose turn"),
        ({"G"}, {"G"}, {"E"}, "Follow a window"),
        ({"E", "G"}, {"E", "G"}, {"E"}, "window term"),
        ({"E", "G"}, {"G"}, {"E", "G"}, "latent term"),
    ],
}
