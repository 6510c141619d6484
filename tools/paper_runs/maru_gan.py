"""The runs behind MARU-GAN's page, by the file of docs/results that they fill."""

_SWAP = "--protocol swap-thesis --jobs 1"
_SMALL = f"{_SWAP} --model maru-gan --preset small"
_PAPER = f"{_SWAP} --dataset batadal --model maru-gan --preset paper --seeds 3"
# The thesis took about 634,000 steps at a rate of 1e-5. On BATADAL these have the same product.
_RATE, _LENGTH = "learning_rate=0.0003", "epochs=151"

RUNS = {
    "small-maru-gan": [
        f"{_SWAP} --dataset batadal smd --model mean-step pca random --seeds 3",
        f"{_SMALL} --dataset batadal smd --set steps=0 --seeds 3",
        f"{_SMALL} --dataset batadal smd --seeds 3",
        f"{_SMALL} --dataset batadal smd --set rebuild_weight=0 --seeds 3",
    ],
    "paper-maru-gan": [
        f"{_SWAP} --dataset batadal --model mean-step pca random --seeds 3",
        f"{_PAPER} --set steps=0",
        f"{_PAPER} --set {_RATE} steps=1400",
        f"{_PAPER} --set {_RATE} steps=1400 saturating=true",
        f"{_PAPER} --set {_RATE} steps=1400 hidden_join=false",
        f"{_PAPER} --set {_RATE} steps=1400 code_layers=all",
        f"{_PAPER} --set {_RATE} {_LENGTH}",
    ],
}
