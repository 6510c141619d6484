"""The runs behind TadGAN's page, by the file of docs/results that they fill."""

_SEVEN = "--dataset nab nasa --protocol orion"
_SMALL = f"{_SEVEN} --model tadgan --preset small"
# Each puts back one thing as the paper prints it. The networks come out the same every time.
_AS_PRINTED = [
    "z_scores=plain",
    "smoothing=1",
    "padding_windows=0",
    "prune=0.1 prune_rule=first",
    "dtw_distance=values dtw_length=path",
]
_CODES_CYCLE_LOSS = "cycle_loss=squared cycle_weight=10"

RUNS = {
    "small-tadgan": [
        f"{_SEVEN} --model arima random",
        f"{_SMALL} --set steps=0",
        f"{_SMALL} --variants",
        f"{_SMALL} --set steps=0 --seeds 3",
        f"{_SMALL} --seeds 3",
    ],
    "tadgan-text": [
        f"{_SMALL} --half held-out",
        *(
            f"{_SMALL} --half held-out --set {settings}"
            for settings in [*_AS_PRINTED, " ".join(_AS_PRINTED), _CODES_CYCLE_LOSS]
        ),
    ],
    "tadgan-critics": [f"{_SMALL} --set critic_filters=16 latent_filters=20 --seeds 3"],
    "paper-tadgan": ["paper tadgan --sample"],
}
