"""The check for the AE-GAN's lab."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ganad_keras import metrics
from ganad_keras.course.exercises import close, expect, fresh


def check_1(f1_by_the_papers_rule: Callable[..., Any]) -> None:
    random = fresh()
    labels = np.array([0, 0, 0, 0, 1, 0, 1, 1])
    scores = np.arange(8.0)
    # The best threshold is 4, with an F1 of 6/7. On the test rows it flags two too many.
    answer = f1_by_the_papers_rule(labels, scores, (np.arange(8) >= 5).astype(int), scores + 1.5)
    expect(np.ndim(answer) == 0, "Return one number, the F1 on the test rows.")
    expect(not close(answer, 1), "The test labels chose your threshold. They may only measure it.")
    expect(not close(answer, 6 / 7), "That is the validation F1. Measure on the test rows.")

    for _ in range(5):
        truth = np.arange(200) < 40
        known, unseen = random.normal(size=(2, 200)) + 1.5 * truth
        f1s = np.array([metrics.point_f1(truth, known >= level) for level in known])
        # Several thresholds may tie for the best.
        allowed = [metrics.point_f1(truth, unseen >= at) for at in known[f1s > f1s.max() - 1e-9]]
        answer = f1_by_the_papers_rule(truth.astype(int), known, truth.astype(int), unseen)
        expect(
            any(close(answer, f1) for f1 in allowed),
            "Your threshold is not the validation score with the best F1. Do you try them all?",
        )
