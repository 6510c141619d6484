import numpy as np
from keras import ops


def warp(offset):
    def warped(beat, faster, slower):
        rows = np.arange(len(beat))
        return np.interp(np.sort(np.r_[np.delete(rows, faster), slower + offset]), rows, beat)

    return warped


def insert_then_delete(beat, faster, slower):
    longer = np.insert(beat, slower + 1, (beat[slower] + beat[slower + 1]) / 2)
    return np.delete(longer, faster + [np.sum(slower < row) for row in faster])


def errors(model, windows, training=False):
    return ops.mean(ops.square(windows - model(windows, training=training)), axis=(1, 2))


def stretched(model, windows):
    scores = errors(model, windows)
    return (scores - ops.min(scores)) / (ops.max(scores) - ops.min(scores))


def mean_square(difference):
    return ops.mean(ops.square(difference))


def ganomaly(
    in_rows=lambda difference: 50 * ops.mean(ops.abs(difference)),
    in_features=mean_square,
    second=True,
):
    def loss(windows, encoder, decoder, second_encoder, features):
        z = encoder(windows)
        rebuilt = decoder(z)
        again = (second_encoder if second else encoder)(rebuilt)
        matching = in_features(features(windows) - features(rebuilt))
        return matching + in_rows(windows - rebuilt) + mean_square(z - again)

    return loss


def latent_score(windows, encoder, decoder, second_encoder):
    z = encoder(windows)
    return ops.mean(ops.square(z - second_encoder(decoder(z))), axis=1)


def row_score(windows, encoder, decoder, second_encoder):
    return ops.mean(ops.square(windows - decoder(encoder(windows))), axis=(1, 2))


RIGHT = {
    "20.1": [warp(0.5), insert_then_delete],
    "20.2": [lambda model, w: ((w - model.predict(w, verbose=0)) ** 2).mean(axis=(1, 2))],
}

WRONG = {
    "20.1": [
        (lambda beat, faster, slower: np.delete(beat, faster), "length"),
        (lambda beat, faster, slower: beat, "not changed"),
        (warp(0), "mere copy"),
        (warp(-0.5), "too early"),
        (lambda beat, faster, slower: np.zeros(len(beat)), "row numbers"),
    ],
    "20.2": [
        (lambda model, w: ops.mean(errors(model, w)), "each window"),
        (stretched, "still scores 1"),
        (lambda model, w: errors(model, w, training=True), "rest of its batch"),
        (lambda model, w: np.ones(len(w)), "mean squared error"),
    ],
    "20.3": [
        (ganomaly(in_rows=ops.abs), latent_score, "one number"),
        (lambda *given: 1.0, latent_score, "no loss"),
        (lambda *given: 0.0, latent_score, "Which encoder"),
        (ganomaly(second=False), latent_score, "Which encoder"),
        (ganomaly(in_rows=lambda d: 50 * mean_square(d)), latent_score, "its norm"),
        (ganomaly(in_features=lambda d: mean_square(ops.mean(d, 0))), latent_score, "its own"),
        (ganomaly(), lambda *given: ops.mean(latent_score(*given)), "each window"),
        (ganomaly(), row_score, "BeatGAN's"),
        (ganomaly(), lambda *given: ops.sqrt(latent_score(*given)), "two latent vectors"),
        (lambda *given: ops.stop_gradient(ganomaly()(*given)), latent_score, "badly reconstructed"),
    ],
}
