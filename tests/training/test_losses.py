import keras
import numpy as np
import pytest
from keras import ops
from scipy.special import expit

from ganad_keras import training
from ganad_keras.training import AdversarialModel, Player, losses

REAL, FAKE = np.random.default_rng(0).normal(size=(2, 4, 3, 2)).astype("float32")


def assert_close(actual, expected):
    np.testing.assert_allclose(ops.convert_to_numpy(actual), expected, rtol=1e-5, atol=1e-5)


def test_norms():
    assert_close(losses.l1_norm(REAL), np.abs(REAL).sum(axis=(1, 2)))
    assert_close(training.l2_norm(REAL), np.linalg.norm(REAL, axis=(1, 2)))
    assert_close(training.input_gradient(training.l2_norm, 0 * REAL), 0)


def test_losses_follow_their_formulas():
    on_real, on_fake = np.log(expit(REAL)).mean(), np.log(1 - expit(FAKE)).mean()
    assert_close(training.discriminator_loss(REAL, FAKE), -on_real - on_fake)
    assert_close(training.generator_loss(FAKE), -np.log(expit(FAKE)).mean())
    assert_close(training.generator_loss(FAKE, saturating=True), on_fake)
    assert_close(training.wasserstein_loss(REAL, FAKE), FAKE.mean() - REAL.mean())


def test_the_hinge_and_relativistic_losses_follow_their_formulas():
    hinge = np.maximum(0, 1 - REAL).mean() + np.maximum(0, 1 + FAKE).mean()
    assert_close(training.hinge_loss(REAL, FAKE), hinge)
    assert_close(training.relativistic_loss(REAL, FAKE), -np.log(expit(REAL - FAKE)).mean())
    on_real, on_fake = expit(REAL - FAKE.mean()), 1 - expit(FAKE - REAL.mean())
    average = -np.log(on_real).mean() - np.log(on_fake).mean()
    assert_close(training.relativistic_loss(REAL, FAKE, average=True), average)


def test_feature_matching_compares_means_or_pairs():
    means = np.mean((REAL.mean(0) - FAKE.mean(0)) ** 2)
    assert_close(training.feature_matching(REAL, FAKE), means)
    assert_close(training.feature_matching(REAL, REAL[::-1].copy()), 0)
    assert_close(training.feature_matching(REAL, FAKE, paired=True), np.mean((REAL - FAKE) ** 2))


def test_the_r1_penalty_is_the_squared_slope_at_the_real_samples():
    penalty = training.r1_penalty(lambda x: ops.sum(ops.sin(x), (1, 2)), REAL)
    assert_close(penalty, (np.cos(REAL) ** 2).sum(axis=(1, 2)).mean())


def test_cross_entropy_of_huge_logits_is_finite():
    assert_close(losses.cross_entropy(np.array([-1e4, 1e4]), real=True), [1e4, 0])


def test_the_penalty_is_taken_between_each_pair_of_samples():
    mix = np.array([0, 0.25, 0.5, 1], "float32")
    between = FAKE + mix[:, None, None] * (REAL - FAKE)
    penalty = training.gradient_penalty(lambda x: ops.sum(x * x, (1, 2)) / 2, REAL, FAKE, mix)
    assert_close(penalty, np.mean((np.linalg.norm(between, axis=(1, 2)) - 1) ** 2))


def test_the_penalty_reaches_the_critics_weights():
    class Linear(AdversarialModel):
        def __init__(self):
            super().__init__(seed=0)
            self.critic = keras.layers.Dense(1, use_bias=False)
            self.critic.build((None, 2))

        def call(self, inputs):
            return inputs

        def players(self):
            def loss(batch):
                return self.critic_loss(self.critic, batch, batch, penalty_weight=10)

            return [Player("critic", self.critic.weights, keras.optimizers.SGD(0.01), loss)]

    model = Linear()
    model.critic.set_weights([np.array([[3.0], [4.0]])])
    model.compile()
    # The slope is 5, so the loss is 10 x 4^2, and its gradient is 80 along the weights.
    assert model.train_on_batches([REAL[:, 0]])["critic"] == pytest.approx(160)
    assert_close(model.critic.kernel, [[3 - 0.8 * 0.6], [4 - 0.8 * 0.8]])
