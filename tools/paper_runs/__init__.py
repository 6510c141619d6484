"""The runs that reproduce the five papers, one file a paper."""

from tools.paper_runs import ae_gan, maru_gan, tadgan, tdad, tsi_gan

PAPER_RUNS = tadgan.RUNS | tsi_gan.RUNS | maru_gan.RUNS | tdad.RUNS | ae_gan.RUNS
