"""A stream alerts at once, goes on after a restart, and agrees with a batch for good."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ganad_keras as gk
from tests.alarms.helpers import SIGNALS, fitted, hiss, ripple, rising, timed
from tests.detectors.helpers import assert_same_scores, streamed

pytestmark = pytest.mark.filterwarnings("ignore::ganad_keras.DataNote")


@pytest.mark.parametrize("name", ["ganad", "pca", "zscore"])
def test_a_spike_is_told_with_its_own_row_and_only_once(name):
    detector, new, noise = fitted(ripple, name)
    new.iloc[600, 0] += 20 * noise
    stream, told = detector.stream(), {}
    stream.update(new[:590])
    for row in [*range(590, 620), *range(620, 1200, 58)]:
        stream.update(new[row : row + (1 if row < 620 else 58)])
        for alert in stream.alerts().itertuples():
            told[row] = alert
    stream.flush()
    assert list(told) == [600] and stream.alerts().empty
    assert (told[600].start, told[600].value) == (new.index[600], new.iloc[600, 0])


def test_a_long_event_has_one_alert():
    detector, new, _ = fitted(hiss, rows=6000)
    new.iloc[300:, 0] = 65535
    stream = detector.stream()
    for start in range(0, 6000, 250):
        stream.update(new[start : start + 250])
    assert stream.alerts()["start"].tolist() == [new.index[300]]


@pytest.mark.parametrize("times", [True, False])
@pytest.mark.parametrize("signal", SIGNALS)
def test_a_stream_agrees_with_a_batch_on_gaps_and_standing_changes(signal, times):
    table, noise = timed(signal, 9000)
    table.iloc[2500:7000, 0] += 25 * noise
    table.iloc[[4000, 6500, 8500], 0] -= 25 * noise
    table.iloc[5000:5030], table.iloc[7600:7800] = np.nan, np.nan
    table = table if times else table.to_numpy()
    detector = gk.make_detector("pca", standing_rows=200).fit(table[:2000])
    whole, result = (
        detector.detect(table[2000:]),
        streamed(detector, table[2000:], range(7, 7000, 331)),
    )
    assert whole.events["standing"].any()
    assert_same_scores(result["score"], whole.scores)
    assert_array_equal(result["flag"], whole.flags)


@pytest.mark.parametrize("index", ["zoned", "text", "none"])
def test_a_stream_goes_on_after_a_restart(index, tmp_path):
    table, noise = timed(rising, 3600)
    table.iloc[3000, 0] += 30 * noise
    table = {
        "zoned": table.tz_localize("UTC").tz_convert("Europe/Oslo"),
        "text": table.set_axis([f"shift {n}" for n in range(3600)]),
        "none": table.to_numpy(),
    }[index]
    detector, new = gk.make_detector("pca").fit(table[:2400]), table[2400:]
    detector.save(tmp_path / "plant.ganad")
    stream, parts = detector.stream(), []
    for start, stop in [(0, 100), (100, 603), (603, 1200)]:
        parts.append(stream.update(new[start:stop]))
        stream.save(tmp_path / "state")
        stream = gk.load_detector(tmp_path / "plant.ganad").stream(resume=tmp_path / "state")
    result = pd.concat([part for part in (*parts, stream.flush()) if len(part)])
    pd.testing.assert_frame_equal(result, streamed(detector, new, []), check_freq=False, rtol=1e-4)
    assert stream.alerts()["start"].tolist() == [result.index[600]], "an unread alert is kept"


def test_a_state_is_refused_by_another_detector_or_if_cut(tmp_path):
    (detector, new, _), path = fitted(ripple), tmp_path / "state"
    stream = detector.stream()
    stream.update(new[:50])
    stream.save(path)
    with pytest.raises(gk.InputError, match="another detector"):
        fitted(hiss)[0].stream(resume=path)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(gk.InputError, match="not a whole saved stream"):
        detector.stream(resume=path)


def test_memory_is_bounded(tmp_path):
    detector, sizes = fitted(hiss)[0], []
    stream, values = detector.stream(), hiss(np.random.default_rng(1), 30_000)[0]
    for part in np.split(values, 3):
        stream.update(part)
        stream.save(tmp_path / "state")
        sizes.append((tmp_path / "state").stat().st_size)
    assert max(sizes) < 1.05 * min(sizes) < 40_000
