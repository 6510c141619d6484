"""Every player's loss, against its equation in NumPy. The networks are used only as functions."""

import keras
import numpy as np
import pytest
from keras import ops
from scipy.ndimage import uniform_filter1d
from scipy.special import expit
from scipy.stats import norm

from ganad_keras.training import AdversarialModel, input_gradient
from tests.models.helpers import MODELS, set_plain_weights, small, supply_noise, windows

ROUNDS_PLAYED = 150


def array(tensor):
    return ops.convert_to_numpy(tensor).astype(float)


def tensor(values):
    return ops.convert_to_tensor(np.asarray(values, "float32"))


def on_arrays(function, **options):
    return lambda values: array(function(tensor(values), **options))


def lengths(values, order=2):
    return np.linalg.norm(values.reshape(len(values), -1), order, axis=1)


def mse(a, b):
    return np.mean((a - b) ** 2)


def wasserstein_game(model, x, given, z_for_critics, decay=0.0):
    """TadGAN's equations 3 to 6, which are TSI-GAN's 7 to 10."""
    p = model.preset
    e, g = (on_arrays(network, training=True) for network in (model.encoder, model.generator))
    c_x, c_z = on_arrays(model.critic), on_arrays(model.latent_critic)

    def weights_cost(*networks):
        return decay / 2 * sum((array(w) ** 2).sum() for n in networks for w in n.trainable_weights)

    def critic_loss(critic, real, fake):
        mix = on_arrays(model.uniform)(real).reshape(-1, *[1] * (real.ndim - 1))
        slope = array(input_gradient(critic, tensor(mix * real + (1 - mix) * fake)))
        v = on_arrays(critic)(real).mean() - on_arrays(critic)(fake).mean()
        return -v + p.penalty_weight * mse(lengths(slope), 1) + weights_cost(critic)

    z = on_arrays(model.prior)(x)
    v_l2 = lengths(x - g(e(given))).mean()
    fooled = c_x(g(z)).mean() + p.latent_weight * c_z(e(given)).mean()
    warmth = (ROUNDS_PLAYED / p.warmup_rounds) ** 3 if p.warmup_rounds else 1
    generator = p.cycle_weight * v_l2 - warmth * p.adversarial_weight * fooled
    return {
        "critic": critic_loss(model.critic, x, g(z_for_critics)),
        "latent_critic": critic_loss(model.latent_critic, z_for_critics, e(given)),
        "generator": generator + weights_cost(model.encoder, model.generator),
        "cycle": v_l2,
    }


def tadgan(model, x):
    return wasserstein_game(model, x, on_arrays(model.corrupt)(x), on_arrays(model.prior)(x))


def tsi_gan(model, x):
    real, given = (on_arrays(model.images)(w) for w in (x, on_arrays(model.corrupt)(x)))
    z = on_arrays(model.prior)(x)
    return wasserstein_game(model, real, given, z, model.preset.weight_decay)


def bigan(model, w):
    """Equations 4.2 to 4.4 of Maru's thesis, which are also its 5.8, 5.10 and 5.11."""
    p, g = model.preset, on_arrays(model.generate)
    z, code = on_arrays(model.prior)(w), on_arrays(model.encode)(on_arrays(model.corrupt)(w))
    real = expit(array(model.discriminator([tensor(w), tensor(code)])))
    fake = expit(array(model.discriminator([tensor(g(z)), tensor(z)])))
    value = np.mean(np.log(real) + np.log(1 - fake))
    fool = value if p.saturating else -np.mean(np.log(1 - real) + np.log(fake))
    rebuild = lengths(w - g(code), 1).mean()
    generator = p.adversarial_weight * fool + p.rebuild_weight * rebuild
    reports = {"rebuild": rebuild} if p.rebuild_weight else {}
    return {"discriminator": -value, "generator": generator, **reports}


def ae_gan(model, x):
    """Its equations 1 to 4."""
    p = model.preset
    enc, dec, g = map(on_arrays, (model.encoder, model.decoder, model.generator))
    refined = dec(enc(x)) + g(enc(x))
    real, fake = (expit(on_arrays(model.discriminator)(w)) for w in (x, refined))
    fool = np.mean(np.log(1 - fake) if p.saturating else -np.log(fake))
    return {
        "autoencoder": mse(x, dec(enc(on_arrays(model.corrupt)(x)))),
        "generator": p.adversarial_weight * fool + p.rebuild_weight * mse(x, refined),
        "rebuild": mse(x, refined),
        "discriminator": -np.mean(np.log(real) + np.log(1 - fake)),
    }


def plain_gan(model, w):
    made = array(model.generator(model.normal(tensor(w), model.code_shape)))
    real, fake = (expit(on_arrays(model.discriminator)(each)) for each in (w, made))
    return {
        "discriminator": -np.mean(np.log(real) + np.log(1 - fake)),
        "generator": -np.mean(np.log(fake)),
    }


def two_decoders(model, shape):
    """The weight 1/n of the early term, and the decoders with their last activation."""
    p = model.preset
    n = 1 + ROUNDS_PLAYED / p.rounds_per_epoch
    early = max(1 / (int(n) if p.whole_epochs else n), 1 - p.adversarial_share)
    bound = expit if p.output == "sigmoid" else lambda values: 1.2 * np.tanh(values)

    def decoder(network):
        return lambda codes: bound(on_arrays(network)(codes)).reshape(shape)

    return early, decoder(model.generator), decoder(model.second_generator)


def usad(model, w):
    e, (early, d1, d2) = on_arrays(model.encoder), two_decoders(model, w.shape)
    contested = mse(w, d2(e(d1(e(w)))))
    return {
        "first": early * mse(w, d1(e(w))) + (1 - early) * contested,
        "second": early * mse(w, d2(e(w))) - (1 - early) * contested,
    }


def tranad(model, w):
    e, (early, d1, d2) = on_arrays(model.encoder), two_decoders(model, w.shape)
    rows = np.s_[:, -1:] if model.preset.last_row else np.s_[:]
    code = e(np.dstack([w, 0 * w]))
    first = d1(code)[rows]
    second = d2(e(np.dstack([w, (w - first) ** 2])))[rows]
    both = early * mse(w[rows], first) + (1 - early) * mse(w[rows], second)
    contest = early * mse(w[rows], d2(code)[rows]) - (1 - early) * mse(w[rows], second)
    return {"first": both, "second": contest if model.preset.contest else both}


def autoencoder(model, w):
    return {"rebuild": mse(w, on_arrays(model.generator)(on_arrays(model.encoder)(w)))}


def vae(model, w):
    mean, log_variance = np.split(on_arrays(model.encoder)(w), 2, axis=1)
    z = mean + np.exp(log_variance / 2) * array(model.normal(tensor(w), mean.shape[1:]))
    misfit = lengths(w - on_arrays(model.generator)(z)) ** 2 / model.preset.output_deviation**2
    divergence = np.sum(mean**2 + np.exp(log_variance) - log_variance - 1, axis=1)
    return {"rebuild": np.mean(misfit + divergence) / 2 / w[0].size}


def forecaster(model, w):
    steps = w.reshape(len(w), 2, -1)
    misses = steps[:, 1:] - on_arrays(model.forecaster)(steps)[:, :-1]
    return {"rebuild": np.sum(misses**2) / w.size}


def gaussian(model, outputs):
    mean, spread = np.split(outputs, 2, axis=-1)
    return mean, np.logaddexp(0, spread) + model.preset.least_deviation


def donut(model, x):
    alpha = array(model.uniform(tensor(x), x.shape[1:])) >= model.preset.missing_share
    assert 0 < alpha.mean() < 1
    q = gaussian(model, on_arrays(model.encoder)(np.where(alpha, x, 0)))
    z = q[0] + q[1] * array(model.normal(tensor(x), q[0].shape[1:]))
    log_px = norm.logpdf(x, *gaussian(model, on_arrays(model.generator)(z)))[alpha].sum()
    log_pz = alpha.mean(axis=(1, 2)) @ norm.logpdf(z).sum(axis=1)
    return {"likelihood": -(log_px + log_pz - norm.logpdf(z, *q).sum()) / x.size}


def omni_anomaly(model, x):
    """Each flow's determinant is taken from its whole Jacobian."""
    states = on_arrays(model.encoder)(x.reshape(len(x), 2, -1))
    noise = array(model.normal(tensor(x), (2, model.preset.code_size)))
    drawn, z, log_q = np.zeros_like(noise[:, 0]), [], 0
    for step in range(2):
        q = gaussian(model, on_arrays(model.posterior)(np.hstack([states[:, step], drawn])))
        moved = drawn = q[0] + q[1] * noise[:, step]
        log_q += norm.logpdf(drawn, *q).sum()
        for u, w, b in zip(*map(array, model.flows.weights), strict=True):
            u = u + (np.logaddexp(0, w @ u) - 1 - w @ u) * w / (w @ w)
            bend = np.tanh(moved @ w + b)
            jacobians = np.eye(len(w)) + (1 - bend**2)[:, None, None] * np.outer(u, w)
            moved = moved + np.outer(bend, u)
            log_q -= np.log(np.linalg.det(jacobians)).sum()
        z.append(moved)
    log_pz = norm.logpdf(z[0]).sum() + norm.logpdf(z[1], z[0]).sum()
    p = gaussian(model, on_arrays(model.generator)(np.stack(z, axis=1)))
    log_px = norm.logpdf(x, *(half.reshape(x.shape) for half in p)).sum()
    return {"likelihood": -(log_px + log_pz - log_q) / x.size}


def deepar(model, x):
    lags = 1 if model.preset.sequence_steps == "all" else 6
    pasts = [[window[t - lags : t].ravel() for t in range(lags, 8)] for window in x]
    p = gaussian(model, on_arrays(model.forecaster)(pasts))
    return {"likelihood": -norm.logpdf(x[:, lags:], *p).mean()}


def aer(model, x):
    inner = x.copy()
    inner[:, [0, -1]] = 9  # The encoder must not see the rows that are to be predicted.
    y = on_arrays(model.generator)(on_arrays(model.encoder)(inner))
    gamma, ends = model.preset.prediction_share, mse(x[:, 0], y[:, 0]) + mse(x[:, -1], y[:, -1])
    return {"joint": gamma / 2 * ends + (1 - gamma) * mse(x[:, 1:-1], y[:, 1:-1])}


def sr_cnn(model, w):
    def averaged(values):
        return uniform_filter1d(values, 3, axis=1, mode="nearest")

    x = 3 * (w - w.min(axis=1, keepdims=True)) / (np.ptp(w, axis=1, keepdims=True) + 1e-3)
    injected = array(model.uniform(tensor(x), x.shape[1:])) < model.preset.injected_share
    assert 0 < injected.mean() < 1
    r = array(model.normal(tensor(x), x.shape[1:]))
    jumps = (averaged(x) + x.mean(axis=1, keepdims=True)) * (1 + x.var(axis=1, keepdims=True)) * r
    spectrum = np.fft.fft(np.where(injected, x + jumps, x), axis=1)
    residual = np.log(np.abs(spectrum)) - averaged(np.log(np.abs(spectrum) + 0.3))
    maps = np.abs(np.fft.ifft(np.exp(residual + 1j * np.angle(spectrum)), axis=1, norm="ortho"))
    p = expit(np.dstack([on_arrays(model.classifier)(each) for each in np.dsplit(maps, 2)]))
    return {"classifier": -np.log(np.where(injected, p, 1 - p)).mean()}


def diffusion(model, x):
    t = model.preset.noise_level * array(model.uniform(tensor(x), (1, 1)))
    alpha_bar, epsilon = np.cos(t * np.pi / 2) ** 2, array(model.normal(tensor(x), x.shape[1:]))
    noisy = np.sqrt(alpha_bar) * x + np.sqrt(1 - alpha_bar) * epsilon
    return {"denoiser": mse(x, array(model.denoise(tensor(noisy), tensor(t))))}


# Weights unlike each other and unlike 1, so that one in the wrong place shows.
OURS = {"adversarial_weight": 0.7, "input_noise": 0.1}
CYCLE = {**OURS, "cycle_weight": 0.3, "latent_weight": 0.4, "penalty_weight": 2.0}
NON_SATURATING = {**OURS, "saturating": False, "rebuild_weight": 0.03}
MINIMAX = {"saturating": True, "rebuild_weight": 0.0}
ONE_IMAGE = {"channels": 1, "zoom": 1}
AUTHORS = {"networks": "authors", "output": "sigmoid", "whole_epochs": True, "adversarial_share": 1}
CASES = [
    ("tadgan", tadgan, {"latent_weight": 1.0}),
    ("tadgan", tadgan, {**CYCLE, "warmup_rounds": 200}),
    ("tsi-gan", tsi_gan, {**ONE_IMAGE, "cycle_weight": 1, "normalize": True, "weight_decay": 0.01}),
    ("tsi-gan", tsi_gan, {**ONE_IMAGE, **CYCLE, "warmup_rounds": 200}),
    *(
        (name, equations, fields)
        for name, equations in {
            "maru-gan": bigan,
            "tdad": bigan,
            "efficient-gan": bigan,
            "ae-gan": ae_gan,
        }.items()
        for fields in (MINIMAX, NON_SATURATING)
    ),
    ("stdad", bigan, MINIMAX),
    ("anogan", plain_gan, {}),
    ("mad-gan", plain_gan, {}),
    ("mad-gan", plain_gan, {"row_codes": True, "row_verdicts": True, "window": 7}),
    ("usad", usad, {}),
    ("usad", usad, {**AUTHORS, "rounds_per_epoch": 60}),
    ("tranad", tranad, {}),
    ("tranad", tranad, {**AUTHORS, "rounds_per_epoch": 60, "last_row": True, "contest": False}),
    *((name, autoencoder, {}) for name in ("dense-ae", "conv-ae", "lstm-ae")),
    ("vae", vae, {}),
    ("lstm-forecast", forecaster, {}),
    ("donut", donut, {"missing_share": 0.3}),
    ("omni-anomaly", omni_anomaly, {}),
    ("deepar", deepar, {}),
    ("deepar", deepar, {"sequence_steps": "all"}),
    ("aer", aer, {"prediction_share": 0.3}),
    ("sr-cnn", sr_cnn, {"injected_share": 0.3}),
    ("diffusion", diffusion, {"noise_level": 0.7}),
]


@pytest.mark.parametrize(("name", "equations", "fields"), CASES)
def test_each_players_loss_is_its_equation(name, equations, fields, monkeypatch):
    supply_noise(AdversarialModel, monkeypatch.setattr)
    monkeypatch.setattr(keras.layers.Dropout, "call", lambda self, inputs, training=False: inputs)
    model = small(name, **fields)
    set_plain_weights(model)
    model.compile(keras.optimizers.SGD(), run_eagerly=True)
    batch, found = windows(3, model.window, model.channels), {}
    for player in model.players():
        model.optimizer[player.name].iterations.assign(ROUNDS_PLAYED)
        given = player.prepare(tensor(batch)) if player.prepare else [tensor(batch)]
        values = player.loss(*given) if player.reports else [player.loss(*given)]
        found |= dict(zip((player.name, *player.reports), map(array, values), strict=True))
    expected = equations(model, batch.astype(float))
    assert {key: float(value) for key, value in found.items()} == pytest.approx(
        expected, rel=1e-4, abs=1e-5
    )


def test_every_model_has_a_case():
    assert {name for name, _, _ in CASES} == set(MODELS)
