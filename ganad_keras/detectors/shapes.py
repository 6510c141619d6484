"""Classical methods that learn the shape of normal windows, with scikit-learn.

Each keeps the fitted numbers and applies them itself, so that a saved detector needs no pickle
and scores alike under any later scikit-learn.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from sklearn import decomposition, ensemble, svm
from sklearn.metrics.pairwise import rbf_kernel

from ganad_keras.detectors.method import FitOptions, Method
from ganad_keras.scoring import Settings, centre_on_rows, sliding_windows
from ganad_keras.scoring.evidence import rebuilding_evidence
from ganad_keras.scoring.settings import SHORT_WINDOWS, Evidence


def _sample(values: np.ndarray, window: int, most: int, seed: int) -> np.ndarray:
    windows = sliding_windows(values, window)
    most = min(most, len(windows), max(50_000_000 // windows[0].size, 2))
    chosen = np.random.default_rng(seed).choice(len(windows), most, replace=False)
    return windows[chosen].reshape(most, -1).astype(float)


@dataclass(frozen=True, kw_only=True)
class PCASettings(Settings):
    variance_share: float = 0.95


class PCA(Method):
    """Rebuilds each window from the components that hold most of the variance."""

    presets: ClassVar = {"fast": PCASettings(**SHORT_WINDOWS)}

    def fit(self, values: np.ndarray, settings: PCASettings, options: FitOptions) -> None:
        flat = _sample(values, settings.length, 10_000, options.seed)
        components = np.zeros((0, flat.shape[1]))
        if np.ptp(flat, axis=0).any():
            # With every component it would rebuild anything.
            most = max(min(flat.shape[1] // 2, len(flat), 300), 1)
            found = decomposition.PCA(most, random_state=options.seed).fit(flat)
            shares = np.cumsum(found.explained_variance_ratio_)
            components = found.components_[: np.searchsorted(shares, settings.variance_share) + 1]
        self.arrays = {"mean": flat.mean(axis=0), "components": components}

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        windows, components = sliding_windows(values, settings.length), self.arrays["components"]
        centred = windows.reshape(len(windows), -1) - self.arrays["mean"]
        rebuilt = centred @ components.T @ components + self.arrays["mean"]
        return rebuilding_evidence(values, rebuilt.reshape(windows.shape), settings)


class WholeWindowMethod(Method):
    """For methods that give a window one number, and do not say which channel is to blame."""

    def judge(self, flat: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def evidence(self, values: np.ndarray, settings: Any) -> Evidence:
        windows = sliding_windows(values, settings.length)
        parts = np.array_split(windows, -(-len(windows) // 4096))
        judged = np.concatenate([self.judge(part.reshape(len(part), -1)) for part in parts])
        # The channels share the score by how far each is from its usual value.
        blame = np.abs(values - self.arrays["usual"]) + 1e-9
        blame /= blame.sum(axis=1, keepdims=True)
        return {"error": centre_on_rows(judged, settings.length)[:, None] * blame}


@dataclass(frozen=True, kw_only=True)
class SVMSettings(Settings):
    outlier_share: float = 0.1


class OneClassSVM(WholeWindowMethod):
    """A boundary round the normal windows, with a Gaussian kernel (Schölkopf and others, 1999)."""

    presets: ClassVar = {"fast": SVMSettings(**SHORT_WINDOWS, channel_join="sum")}

    def fit(self, values: np.ndarray, settings: SVMSettings, options: FitOptions) -> None:
        flat = _sample(values, settings.length, 3000, options.seed)
        gamma = 1 / max(flat.var(axis=0).sum(), 1e-3)
        found = svm.OneClassSVM(gamma=gamma, nu=min(max(settings.outlier_share, 1e-3), 0.99))
        # Its constructor takes no seed, yet it would draw one from NumPy's global generator.
        found.random_state = options.seed
        found.fit(flat)
        self.arrays = {
            "usual": np.median(values, axis=0),
            "gamma": np.array(gamma),
            "support": found.support_vectors_,
            "weights": found.dual_coef_[0] / found.dual_coef_.sum(),
        }

    def judge(self, flat: np.ndarray) -> np.ndarray:
        near = rbf_kernel(flat.astype(float), self.arrays["support"], float(self.arrays["gamma"]))
        return np.maximum(-np.log(near @ self.arrays["weights"] + 1e-300), 0)


@dataclass(frozen=True, kw_only=True)
class ForestSettings(Settings):
    trees: int = 100


class IsolationForest(WholeWindowMethod):
    """Windows that few random cuts set apart are odd (Liu, Ting and Zhou, 2008)."""

    presets: ClassVar = {"fast": ForestSettings(**SHORT_WINDOWS, channel_join="sum")}

    def fit(self, values: np.ndarray, settings: ForestSettings, options: FitOptions) -> None:
        flat = _sample(values, settings.length, 10_000, options.seed)
        forest = ensemble.IsolationForest(n_estimators=settings.trees, random_state=options.seed)
        trees = [estimator.tree_ for estimator in forest.fit(flat).estimators_]
        roots = np.cumsum([0] + [tree.node_count for tree in trees])[:-1]
        children = []
        for root, tree in zip(roots, trees, strict=True):
            both = np.column_stack([tree.children_left, tree.children_right])
            children.append(root + np.where(both < 0, np.arange(tree.node_count)[:, None], both))
        depths = [t.compute_node_depths() - 1 + _usual_depth(t.n_node_samples) for t in trees]
        self.arrays = {
            "usual": np.median(values, axis=0),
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
