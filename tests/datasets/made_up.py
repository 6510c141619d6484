"""Tiny files in the formats of the public sets, as {path inside the set: content}."""

import io
import json
import pickle
import zipfile

import numpy as np

UCR_NAME = "136_UCR_Anomaly_InternalBleeding17_4_6_7.txt"


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def write(folder, files):
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(as_bytes(content))


def zipped(files, prefix=""):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in files.items():
            archive.writestr(prefix + path, content)
    return buffer.getvalue()


def npy(values):
    buffer = io.BytesIO()
    np.save(buffer, values)
    return buffer.getvalue()


def cloud(time='"2018-03-15T0{}:00:00Z"'):
    """The second time comes twice, and the fourth row has no value."""
    rows = zip((0, 1, 1, 2, 3), (1, 2.5, 3, "", 5), (0, 0, 1, 0, 1), strict=True)
    lines = [f"{time.format(hour)},{value},{label}\n" for hour, value, label in rows]
    return {"data/data-ingress-rate/ingress-01.csv": "TimeStamp,Value,Label\n" + "".join(lines)}


def cloudops(rows=20020):
    """The source of 260_IOPS, whose 20,000 rows start at row 10."""
    folder = "UTS/AIOPS/ffb82d38-5f00-37db-abc0-5d2e4e4cb6aa"
    values = np.arange(float(rows))
    return {f"{folder}/test.npy": npy(values), f"{folder}/test_label.npy": npy(values == 6010)}


def nab():
    rows = "".join(f"2014-07-01 00:0{minute}:00,{minute}\n" for minute in (0, 1, 1, 4, 3, 5))
    windows = [["2014-07-01 00:01:00.000000", "2014-07-01 00:03:00.000000"]]
    return {
        "data/realKnownCause/nyc_taxi.csv": "timestamp,value\n" + rows,
        "labels/combined_windows.json": json.dumps({"realKnownCause/nyc_taxi.csv": windows}),
    }


def nasa():
    return {
        "train/A-1.npy": npy(np.arange(12.0).reshape(4, 3)),
        "test/A-1.npy": npy(np.arange(24.0).reshape(8, 3)),
        "labeled_anomalies.csv": "chan_id,spacecraft,anomaly_sequences,class,num_values\n"
        'A-1,SMAP,"[[6, 7], [1, 2]]","[point, point]",8\n',
    }


def ucr(separator="\r\n"):
    return {UCR_NAME: separator.join(f"  {value:.7e}" for value in range(10))}


def smd(name="machine-1-1"):
    return {
        f"train/{name}.txt": "0.1,0.2,0.3\n" * 4,
        f"test/{name}.txt": "0.4,0.5,0.6\n" * 5,
        f"test_label/{name}.txt": "0\n1\n1\n0\n0\n",
        f"interpretation_label/{name}.txt": "1-3:1,3\n",
    }


def skab(path="valve1/0.csv", rows=405):
    """Row 10 and rows 402 and 403 are anomalous, unless this is the file without labels."""
    labelled = "anomaly-free" not in path
    lines = ["datetime;Current;Volume Flow RateRMS" + ";anomaly;changepoint" * labelled]
    for row in range(rows):
        labels = f";{float(row in (10, 402, 403))};{float(row == 402)}" * labelled
        lines.append(f"2020-03-09 10:{row // 60:02}:{row % 60:02};{row};32.0{labels}")
    return {path: "\r\n".join(lines)}


def asd():
    def pickled(values, dtype):
        # As NumPy 1 wrote the published files.
        content = pickle.dumps(np.array(values, dtype), protocol=3)
        return content.replace(b"numpy._core", b"numpy.core")

    return {
        "processed/omi-1_train.pkl": pickled([[0, 0.25, 0.5]] * 4, "float32"),
        "processed/omi-1_test.pkl": pickled([[0.5, 0.75, 1]] * 5, "float32"),
        "processed/omi-1_test_label.pkl": pickled([0, 1, 1, 0, 1], "float64"),
        "interpretation_label/omi-1.txt": "4-4:2\n1-2:1,3",
    }


def batadal():
    later = "DATETIME,L_T1\n16/01/17 08,1\n16/01/17 09,2\n"
    return {
        "BATADAL_dataset03.csv": "DATETIME,L_T1,ATT_FLAG\n06/01/14 00,0.5,0\n",
        "BATADAL_dataset04.csv": "DATETIME, L_T1, ATT_FLAG\n09/10/16 08, 1, -999\n"
        "09/10/16 09, 2, -999\n11/10/16 20, 3, 1\n11/10/16 21, 4, -999\n",
        "BATADAL_test_dataset.zip": zipped({"BATADAL_test_dataset.csv": later}),
    }
