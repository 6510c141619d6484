import re


def test_speed_prints_the_device_and_the_time_of_a_paper_round(ganad):
    run = ganad("speed --model ae-gan")
    assert run.status == 0
    assert re.fullmatch(r"Keras .* Device: [CGT]PU\nae-gan +[\d.]+ ms a round, .*\n", run.out)


def test_speed_refuses_a_model_that_is_no_gan(ganad):
    run = ganad("speed --model pca")
    assert run.status == 2 and "pca" in run.err and "tadgan" in run.err
