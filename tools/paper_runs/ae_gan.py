"""The runs behind the AE-GAN's page, by the file of docs/results that they fill."""

RUNS = {
    "paper-ae-gan": ["paper ae-gan --sample"],
}
