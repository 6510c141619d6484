import numpy as np

from ganad_keras.metrics import best_f1, point_f1


def rule(candidates=np.sort, passes=np.greater_equal):
    def answer(labels, scores, test_labels, test_scores):
        levels = candidates(scores)
        best = levels[np.argmax([point_f1(labels, passes(scores, level)) for level in levels])]
        return point_f1(test_labels, passes(test_scores, best))

    return answer


RIGHT = {"ae_gan.1": [rule(), rule(lambda scores: np.sort(scores)[::-1])]}

WRONG = {
    "ae_gan.1": [
        (lambda y, s, test_y, test_s: test_s > 4, "one number"),
        (lambda y, s, test_y, test_s: best_f1(test_y, test_s), "only measure"),
        (lambda y, s, test_y, test_s: best_f1(y, s), "validation F1"),
        (lambda *given: 0.75, "try them all"),
        (rule(np.sort, np.less), "try them all"),
    ],
}
