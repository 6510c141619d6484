"""The runs behind the AE-GAN's page, by the file of docs/results that they fill."""

_BATADAL = "--dataset batadal/split --tune-threshold --seeds 3 --jobs 1"
_SMALL = f"{_BATADAL} --model ae-gan --preset small"

RUNS = {
    "small-ae-gan": [
        f"{_BATADAL} --model random pca --set checks=False",
        f"{_SMALL} --set steps=0",
        _SMALL,
        # The residual stays at zero and D has no say, which leaves stage 1 alone.
        f"{_SMALL} --set gan_rate_factor=0 alpha=0",
    ],
    "paper-ae-gan": ["paper ae-gan --sample"],
}
