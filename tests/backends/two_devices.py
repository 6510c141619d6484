"""Trains the named models on two logical CPUs and on one, and prints the results as JSON.

It is a script because devices can be set up only before TensorFlow starts.
"""

import json
import sys

import tensorflow as tf


def main(names):
    config = [tf.config.LogicalDeviceConfiguration()] * 2
    tf.config.set_logical_device_configuration(tf.config.list_physical_devices("CPU")[0], config)
    # One round does not repay the time that TensorFlow would take to optimise it.
    tf.config.optimizer.set_experimental_options({"disable_meta_optimizer": True})
    strategy = tf.distribute.MirroredStrategy(["CPU:0", "CPU:1"])

    from ganad_keras.training import AdversarialModel
    from tests.models import helpers
    from tests.training.test_adversarial import chase

    with strategy.scope():
        game = chase()
    noise = tf.function(strategy.run)(game.normal, args=(tf.zeros((1, 1)), (1,)))
    # The last batch has one window, which leaves a device with none.
    rows = tf.constant([[1.0], [1], [1], [1], [6]])
    short = game.fit(rows, batch_size=4, shuffle=False, verbose=0).history
    results = {
        "noise": [float(part[0, 0]) for part in strategy.experimental_local_results(noise)],
        "short": {"seen": short["seen"], "weights": helpers.flat(game.weights).tolist()},
    }
    helpers.supply_noise(AdversarialModel)
    for name in names:
        fields = {"critic_turns": 1} if name in ("tadgan", "tsi-gan") else {}
        alone = helpers.small(name, **fields)
        losses, update = helpers.one_round(alone, helpers.windows())
        with strategy.scope():
            shared = helpers.one_round(helpers.small(name, **fields), helpers.windows(), False)
        results[name] = {
            "one": losses,
            "two": shared[0],
            "distance": helpers.distance(shared[1], update),
        }
    print(json.dumps(results))


if __name__ == "__main__":
    main(sys.argv[1:])
