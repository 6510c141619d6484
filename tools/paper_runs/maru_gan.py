"""The runs behind MARU-GAN's page, by the file of docs/results that they fill."""

RUNS = {
    "paper-maru-gan": ["paper maru-gan --sample --steps 14000"],
    "maru-gan-rebuilding": [
        "--dataset batadal --protocol swap-thesis --model maru-gan --preset paper "
        f"--set rebuild_weight=1 steps=1400 {rate} --jobs 1"
        for rate in ("", "learning_rate=0.001")
    ],
}
