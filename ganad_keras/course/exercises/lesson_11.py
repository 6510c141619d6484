"""Checks for lesson 11, TSI-GAN."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ganad_keras.course.exercises import close, expect, fresh


def _plot(window: Any) -> np.ndarray:
    return np.abs(np.subtract.outer(window, window))


def check_1(window_from: Callable[..., Any]) -> None:
    cases = [
        ([0.0, 1.0, 3.0, 7.0], "Even for a window that only rises, your window has another plot."),
        ([0.0, 3.0, 1.0, 2.0], "It fails when the window turns round. Distances have no sign."),
        ([2.0, 5.0, 0.0, 3.0], "Values above and below the first one are folded together."),
        ([1.0, 1.0, -4.0, 6.0, 0.0], "It fails for a window that starts with two equal values."),
    ]
    for shape, hint in cases:
        window = np.multiply(shape, fresh().uniform(0.5, 2))
        answer = window_from(_plot(window))
        expect(np.shape(answer) == (len(window),), "Return one value for each row of the plot.")
        expect(close(_plot(answer), _plot(window)), hint)


def check_2(nearly_all: Any, one_hidden: Any) -> None:
    many, two = np.asarray(nearly_all, dtype=float), np.asarray(one_hidden, dtype=float)
    for scores in (many, two):
        expect(scores.shape == (1000,) and scores.min() >= 0, "Give 1,000 scores, none negative.")
    share = np.mean(many > many.mean())
    expect(share > 0.9, f"The first scores get {share:.0%} flagged. What pulls a mean down?")
    normal, lesser, greater = np.sort(two)[-3:]
    expect(
        lesser >= 10 * normal and lesser > 0,
        "The second scores need two rows that are ten times as high as all the others.",
    )
    expect(lesser <= two.mean() < greater, "Both faults are flagged. What could lift the mean?")


def _lengths(images: np.ndarray) -> np.ndarray:
    return np.linalg.norm(images.reshape(len(images), -1), axis=1)


def check_3(
    norm_cycle: Callable[..., Any], mean_cycle: Callable[..., Any], weight: Callable[..., Any]
) -> None:
    images, copies = fresh().uniform(-1, 1, (2, 3, 6, 6, 2)).astype("float32")
    misses = images - copies
    norm, mean = (loss(images, copies) for loss in (norm_cycle, mean_cycle))
    expect(np.shape(norm) == np.shape(mean) == (), "Each loss is one number for the whole batch.")
    expect(
        not close(norm, np.linalg.norm(misses)),
        "Your norm treats the batch as one long vector. Each image has a length of its own.",
    )
    expect(
        close(norm, _lengths(misses).mean()),
        "The paper's loss is each image's Euclidean length, then a batch mean.",
    )
    expect(close(mean, np.mean(misses**2)), "The mean squared error averages over every pixel too.")
    for miss in (misses[0], misses[1, :4, :4] / 10):
        found, ratio = weight(miss), miss.size / (2 * np.linalg.norm(miss))
        expect(not close(found, 1 / ratio), "That ratio is upside down: the mean is the weaker.")
        expect(not close(found, 2 * ratio), "Nearly. What is the derivative of a square?")
        expect(close(found, ratio), "The weight depends on the miss's length, and on its pixels.")


_SIDE, _CODE, _CYCLE_WEIGHT = 16, 8, 10


def check_4(make_networks: Callable[..., Any], joint_loss: Callable[..., Any]) -> None:
    networks = make_networks()
    expect(
        isinstance(networks, tuple | list) and len(networks) == 2,
        "Return two models: the encoder, then the generator.",
    )
    _check_networks(*networks)
    _check_joint_loss(joint_loss)
    healthy, faulty = _errors_after_training(networks[0], networks[1], joint_loss)
    expect(
        healthy < 0.6,
        "After training, healthy images do not come back. Has each hidden layer enough filters, "
        "say 16? Is the loss made of `ops`, with no gradient stopped?",
    )
    expect(faulty > 2 * healthy, "The fault comes back nearly as well as healthy images do.")


def _check_networks(encoder: Any, generator: Any) -> None:
    from keras import ops

    images = fresh().uniform(-1, 1, (64, _SIDE, _SIDE, 2)).astype("float32")
    codes = ops.convert_to_numpy(encoder(images))
    expect(
        codes.shape == (64, _CODE),
        f"The encoder gives {codes.shape[1:]} for an image. Shrink it to one pixel, and flatten.",
    )
    expect(codes.min() < 0, "No latent number is negative, and half of the random ones are.")
    # Huge latent vectors reach the ends of the last activation.
    drawn = ops.convert_to_numpy(generator(fresh().normal(0, 1e4, (64, _CODE)).astype("float32")))
    expect(
        drawn.shape == images.shape,
        f"The generator gives {drawn.shape[1:]}. A side of n grows to (n - 1) x stride + kernel.",
    )
    expect(drawn.min() < 0, "The generator draws no negative pixel. What range have the images?")
    expect(np.abs(drawn).max() < 1.001, "The generator's pixels can leave the images' range.")


def _check_joint_loss(joint_loss: Callable[..., Any]) -> None:
    from keras import ops

    # Plain functions stand in for the networks, and keep the three terms far apart.
    def encode(images: Any, training: bool = False) -> Any:
        return ops.reshape(images, (5, -1))[:, :_CODE]

    def generate(codes: Any, training: bool = False) -> Any:
        return ops.reshape(ops.tile(codes, (1, 2 * _SIDE**2 // _CODE)), (5, _SIDE, _SIDE, 2))

    def image_critic(images: Any, training: bool = False) -> Any:
        return 50 * images[:, 0, 0, :1]

    def latent_critic(codes: Any, training: bool = False) -> Any:
        return 20 * codes[:, 1:2]

    images = fresh().uniform(0.5, 1, (5, _SIDE, _SIDE, 2)).astype("float32")
    z = fresh().uniform(2, 3, (5, _CODE)).astype("float32")
    tensors = map(ops.convert_to_tensor, (images, z))
    found = joint_loss(*tensors, encode, generate, image_critic, latent_critic)
    expect(found is not None and np.shape(found) == (), "The loss is one number for the batch.")

    misses = images - ops.convert_to_numpy(generate(encode(images)))
    cycle, on_fakes = _CYCLE_WEIGHT * _lengths(misses).mean(), 50 * z[:, 0].mean()
    on_copies, on_codes = 50 * images[:, 0, 0, 0].mean(), 20 * images[:, 0, 0, 1].mean()
    fooling, value = -on_fakes - on_codes, ops.convert_to_numpy(found)
    mistakes = {
        "Mind the signs: E and G want both critics to give high values.": cycle - fooling,
        "The image critic judges fakes, and never a reconstruction.": cycle - on_copies - on_codes,
        "The cycle loss lacks its weight.": fooling + cycle / _CYCLE_WEIGHT,
        "The cycle loss is a length, not a mean.": fooling + _CYCLE_WEIGHT * np.mean(misses**2),
    }
    for hint, mistaken in mistakes.items():
        expect(not close(value, mistaken, 1e-3), hint)
    expect(close(value, fooling + cycle, 1e-3), "Compare each of three terms with the equation.")


def _errors_after_training(
    encoder: Any, generator: Any, joint_loss: Callable[..., Any]
) -> list[float]:
    """On healthy images and on a fault's, as shares of the average image's error."""
    import keras
    from keras import ops

    from ganad_keras.datasets import periodic
    from ganad_keras.layers import GramianAngularField, RecurrencePlot
    from ganad_keras.models.networks import network
    from ganad_keras.scoring import sliding_windows
    from ganad_keras.training import AdversarialModel, Player

    def pictured(period: float) -> np.ndarray:
        series = periodic(300, period, seed=int(fresh().integers(2**31))).to_numpy("float32")
        windows = sliding_windows(series / np.abs(series).max(), _SIDE).copy()
        planes = [GramianAngularField()(windows), RecurrencePlot()(windows) - 1]
        return np.asarray(ops.convert_to_numpy(ops.concatenate(planes, axis=-1)))

    def critic(*shape: int) -> keras.Model:
        stack = keras.layers.Flatten(), keras.layers.Dense(16, "leaky_relu"), keras.layers.Dense(1)
        return network(shape, *stack, name=f"critic_{len(shape)}")

    class TinyGAN(AdversarialModel):
        def __init__(self) -> None:
            super().__init__()
            self.e, self.g = encoder, generator
            self.dx, self.dz = critic(_SIDE, _SIDE, 2), critic(_CODE)

        def critics_loss(self, images: Any) -> Any:
            z = self.normal(images, (_CODE,))
            on_images = self.critic_loss(self.dx, images, self.g(z))
            return on_images + self.critic_loss(self.dz, z, self.e(images))

        def students_loss(self, images: Any) -> Any:
            z = self.normal(images, (_CODE,))
            return joint_loss(images, z, self.e, self.g, self.dx, self.dz)

        def players(self) -> list[Player]:
            adam = partial(keras.optimizers.Adam, 3e-3, 0.5, 0.9)
            critics = self.dx.trainable_weights + self.dz.trainable_weights
            students = self.e.trainable_weights + self.g.trainable_weights
            return [
                Player("critics", critics, adam(), self.critics_loss),
                Player("generator", students, adam(), self.students_loss),
            ]

    model, training = TinyGAN(), pictured(_SIDE)
    model.compile()
    model.train_on_batches(training[fresh().integers(len(training), size=(300, 16))])
    tests = pictured(_SIDE), pictured(_SIDE / 3)
    misses = (x - ops.convert_to_numpy(generator(encoder(x))) for x in tests)
    return [float(np.mean(miss**2) / training.var(axis=0).mean()) for miss in misses]
