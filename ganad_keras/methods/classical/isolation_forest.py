"""Windows that few random cuts set apart are odd (Liu, Ting and Zhou, 2008)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from sklearn import ensemble

from ganad_keras.fit_inputs import FitOptions, Training
from ganad_keras.methods.classical.whole_window import WholeWindowMethod
from ganad_keras.presets import SHORT_WINDOWS
from ganad_keras.scoring.settings import CurveSettings
from ganad_keras.settings import MethodSettings, Settings
from ganad_keras.validation import Count


@dataclass(frozen=True, kw_only=True)
class ForestSettings(MethodSettings):
    trees: Count = 100


class IsolationForest(WholeWindowMethod[ForestSettings]):
    presets: ClassVar = {
        "fast": Settings.of(ForestSettings, CurveSettings, **SHORT_WINDOWS, channel_join="sum")
    }

    def fit(self, training: Training, settings: ForestSettings, options: FitOptions) -> None:
        flat = training.sample(10_000, options.seed)
        forest = ensemble.IsolationForest(n_estimators=settings.trees, random_state=options.seed)
        trees = [estimator.tree_ for estimator in forest.fit(flat).estimators_]
        roots = np.cumsum([0] + [tree.node_count for tree in trees])[:-1]
        children = []
        for root, tree in zip(roots, trees, strict=True):
            both = np.column_stack([tree.children_left, tree.children_right])
            children.append(root + np.where(both < 0, np.arange(tree.node_count)[:, None], both))
        depths = [t.compute_node_depths() - 1 + _usual_depth(t.n_node_samples) for t in trees]
        self.arrays = {
            "usual": np.median(training.values, axis=0),
            "roots": roots,
            "children": np.concatenate(children),
            "feature": np.concatenate([np.maximum(tree.feature, 0) for tree in trees]),
            "cut": np.concatenate([tree.threshold for tree in trees]),
            "depth": np.concatenate(depths) / max(_usual_depth(np.array(forest.max_samples_)), 1),
        }

    def judge(self, flat: np.ndarray) -> np.ndarray:
        a = self.arrays
        nodes = np.tile(a["roots"], (len(flat), 1))
        # A tree of 256 samples is at most 8 deep, and a leaf is its own child.
        for _ in range(8):
            right = np.take_along_axis(flat, a["feature"][nodes], axis=1) > a["cut"][nodes]
            nodes = a["children"][nodes, right.astype(int)]
        return 2.0 ** -a["depth"][nodes].mean(axis=1)


def _usual_depth(samples: np.ndarray) -> np.ndarray:
    """The mean number of cuts that set one of so many samples apart."""
    many = 2 * (np.log(np.maximum(samples - 1, 1)) + np.euler_gamma) - 2 * (samples - 1) / samples
    return np.where(samples > 2, many, samples - 1.0)
