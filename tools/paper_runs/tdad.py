"""The runs behind TDAD's page, by the file of docs/results that they fill."""

RUNS = {
    "paper-tdad": ["paper tdad --sample"],
    "tdad-rebuilding": [
        "--dataset ucr/internal-bleeding/136_InternalBleeding17 --protocol pot --model tdad "
        "--preset paper --set rebuild_weight=1 --jobs 1"
    ],
}
