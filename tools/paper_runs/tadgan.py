"""The runs behind TadGAN's page, by the file of docs/results that they fill."""

from collections.abc import Iterator

# Up to four signals from each set's held-out half, evenly spaced in the order of their names.
_SAMPLE = """
nab/adex/exchange-2_cpm_results nab/adex/exchange-3_cpm_results nab/art/art_daily_jumpsdown
nab/art/art_daily_nojump nab/art/art_load_balancer_spikes nab/aws/ec2_cpu_utilization_53ea38
nab/aws/ec2_cpu_utilization_ac20cd nab/aws/ec2_disk_write_bytes_c0d644 nab/aws/grok_asg_anomaly
nasa/msl/C-2 nasa/msl/F-7 nasa/msl/M-5 nasa/msl/P-15 nasa/smap/A-2 nasa/smap/D-13 nasa/smap/E-2
nasa/smap/G-2 nab/traffic/TravelTime_451 nab/traffic/occupancy_t4013 nab/traffic/speed_7578
nab/tweets/Twitter_volume_AMZN nab/tweets/Twitter_volume_CVS nab/tweets/Twitter_volume_GOOG
nab/tweets/Twitter_volume_KO
"""
_SEVEN = "nab nasa"
_SMALL = "--model tadgan --preset small"
# Each puts back one thing as the paper prints it. The networks come out the same every time.
_AS_PRINTED = [
    "z_scores=plain",
    "smoothing=1",
    "padding_windows=0",
    "prune=0.1 prune_rule=first",
    "dtw_distance=values dtw_length=path",
]


def _with_controls(signals: str, options: str = "") -> Iterator[str]:
    yield f"--dataset {signals} --model arima random"
    yield f"--dataset {signals} {_SMALL} --set steps=0 {options}"
    yield f"--dataset {signals} {_SMALL} {options}"


RUNS = {
    "small-tadgan": [
        *_with_controls(_SAMPLE),
        *_with_controls(_SEVEN),
        *_with_controls(_SEVEN, "--seeds 3 --variants"),
    ],
    "tadgan-text": [
        f"--dataset {_SAMPLE} {_SMALL}",
        *(
            f"--dataset {_SAMPLE} {_SMALL} --set {settings}"
            for settings in [*_AS_PRINTED, " ".join(_AS_PRINTED), "combine=error"]
        ),
    ],
    "paper-tadgan": ["paper tadgan --sample"],
}
