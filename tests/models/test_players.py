"""Who changes what, in the six main GANs."""

import keras
import numpy as np
import pytest

from ganad_keras.training import backend
from tests.models.helpers import GANS, flat, set_plain_weights, small, windows

CYCLE = {
    "critic": ["critic"],
    "latent_critic": ["latent_critic"],
    "generator": ["encoder", "generator"],
}
BIGAN = {"discriminator": ["discriminator"], "generator": ["encoder", "generator"]}
OWNED = {
    "tadgan": CYCLE,
    "tsi-gan": CYCLE,
    "maru-gan": BIGAN,
    "tdad": BIGAN,
    "stdad": BIGAN,
    "ae-gan": {
        "autoencoder": ["encoder", "decoder"],
        "generator": ["generator"],
        "discriminator": ["discriminator"],
    },
}


def networks(name, model):
    names = {network for owned in OWNED[name].values() for network in owned}
    return {network: flat(getattr(model, network).trainable_weights) for network in names}


def moved_by_one_player(name, model, player):
    """The networks that a round changes when every other player has a rate of zero."""
    rates = {other: keras.optimizers.SGD(0.1 * (other == player)) for other in OWNED[name]}
    model.compile(rates, run_eagerly=True)
    model.stage = next(p.stage for p in model.players() if p.name == player)
    before = networks(name, model)
    model.train_on_batch(windows())
    return {n for n, after in networks(name, model).items() if (after != before[n]).any()}


@pytest.mark.parametrize("name", GANS)
def test_each_turn_changes_only_its_players_networks(name, monkeypatch):
    model, take_turn, moved = small(name), backend.take_turn, {}
    model.compile(run_eagerly=True)
    assert sum(map(len, networks(name, model).values())) == len(flat(model.trainable_weights))

    def watched(model, losses, weights, optimizer):
        before = networks(name, model)
        values = take_turn(model, losses, weights, optimizer)
        player = next(p for p in OWNED[name] if model.optimizer[p] is optimizer)
        moved[player] = {n for n, now in networks(name, model).items() if (now != before[n]).any()}
        return values

    monkeypatch.setattr(backend, "take_turn", watched)
    model.fit(windows(), verbose=0)
    assert moved == {player: set(owned) for player, owned in OWNED[name].items()}


@pytest.mark.parametrize("name", GANS)
@pytest.mark.parametrize("weight", [0.0, 1.0])
def test_the_adversarial_term_alone_moves_the_generator(name, weight):
    rebuilding = "cycle_weight" if OWNED[name] is CYCLE else "rebuild_weight"
    model = small(name, adversarial_weight=weight, **{rebuilding: 0.0})
    set_plain_weights(model)
    expected = set(OWNED[name]["generator"]) if weight else set()
    assert moved_by_one_player(name, model, "generator") == expected


def test_the_ae_gans_second_stage_leaves_its_autoencoder_frozen():
    model = small("ae-gan")
    model.compile(run_eagerly=True)
    assert list(model.fit(windows(), stage=1, verbose=0).history) == ["autoencoder"]
    before = networks("ae-gan", model)
    assert "autoencoder" not in model.fit(windows(), stage=2, verbose=0).history
    after = networks("ae-gan", model)
    assert {n for n in after if np.any(after[n] != before[n])} == {"generator", "discriminator"}
