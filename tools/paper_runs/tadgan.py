"""The runs behind TadGAN's page, by the file of docs/results that they fill."""

RUNS = {
    "paper-tadgan": ["paper tadgan --sample --steps 500"],
}
