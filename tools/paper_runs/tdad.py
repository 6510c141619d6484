"""The runs behind TDAD's page, by the file of docs/results that they fill."""

_UCR_136 = "ucr/internal-bleeding/136_InternalBleeding17"
# The thesis's own signals, as far as its tables show which they were.
_ITS_OWN = f"--dataset {_UCR_136} nasa/smap/P-1"
_UCR = "--dataset ucr/internal-bleeding/original"
_WHOLE = f"{_UCR} smd nasa/smap --protocol pot --seeds 3 --jobs 1"
_THESIS = f"{_ITS_OWN} --protocol pot-thesis --jobs 1"
# Each gives the other side of one difference between the thesis and the prototypes.
_DIFFERENCES = (
    "saturating=false --seeds 3",
    "hidden_join=false",
    "rebuild_weight=0",
    "start_window=code",
    "alpha=0.9",
    "adversarial_weight=0 --seeds 3",
)

RUNS = {
    "small-tdad": [
        f"{_WHOLE} --model pca zscore random",
        f"{_WHOLE} --model tdad stdad --preset small --set steps=0",
        f"{_WHOLE} --model tdad stdad --preset small",
    ],
    "differences-tdad": [
        f"{_UCR} --protocol pot --model tdad --preset small --set {change}"
        for change in _DIFFERENCES
    ],
    "paper-tdad": [
        f"{_THESIS} --model pca zscore random",
        f"{_THESIS} --model tdad stdad --preset paper --set steps=0",
        f"{_THESIS} --model tdad stdad --preset paper",
    ],
}
