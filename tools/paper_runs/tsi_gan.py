"""The runs behind TSI-GAN's page, by the file of docs/results that they fill."""

RUNS = {
    "paper-tsi-gan": ["paper tsi-gan --sample --steps 1500"],
}
