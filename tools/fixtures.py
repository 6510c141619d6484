"""Save one small detector of each kind in the current format: `python -m tools.fixtures`.

Later releases must open these and score alike, so a file that exists is never written again.
"""

from pathlib import Path

import numpy as np

import ganad_keras as gk
from ganad_keras.datasets import periodic
from ganad_keras.saving.archive import FORMAT_VERSION

FOLDER = Path(__file__).parents[1] / "tests" / "fixtures" / f"format-{FORMAT_VERSION}"
_WIDTHS = "units encoder_units generator_units discriminator_units residual_units latent_units"
_SMALL = {
    **dict.fromkeys([*_WIDTHS.split(), "code_size", "width", "feed_forward", "step_features"], 4),
    "window": 8,
    "sequence_steps": 2,
    "steps": 4,
    "filters": (2, 2),
    "critic_filters": (2,),
    "trees": 3,
}

if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    train, test = (periodic(80, period=8, channels=2, seed=seed) for seed in (0, 1))
    test.iloc[40, 1] += 5
    for name in gk.list_detectors().index:
        if not (path := FOLDER / f"{name}.ganad").exists():
            fields = gk.make_detector(name).setting_names()
            small = {field: value for field, value in _SMALL.items() if field in fields}
            if "zoom" in fields:
                small["window"] = 16  # long enough to have a zoomed view
            detector = gk.make_detector(name, **small).fit(train)
            detector.save(path)
            found = detector.detect(test)
            expected = np.column_stack([test, found.scores, found.threshold, found.flags])
            np.save(path.with_suffix(".npy"), expected)
