"""Downloads, from a server on 127.0.0.1 that each test starts. No real address is ever tried."""

import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from data_scripts.preparing import check_set
from ganad_keras import DataNote, InputError
from ganad_keras.datasets import available_signals, fetch_signals, load_signal, registry
from tests.datasets import made_up

pytestmark = pytest.mark.usefixtures("data")
SIGNAL, TEST_FILE = "nasa/smap/A-1", "/nasa/test/A-1.npy"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        content = self.server.files.get(self.path)
        if content is None:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:20] if self.path in self.server.cut_off else content)

    def log_message(self, *_):
        pass


def use_mirror(monkeypatch, port):
    monkeypatch.setenv("GANAD_MIRROR", f"http://127.0.0.1:{port}/")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(registry, "ADDRESSES", dict.fromkeys(registry.ADDRESSES))
    monkeypatch.delenv("GANAD_OFFLINE")


@pytest.fixture
def server(monkeypatch):
    def publish(dataset, files):
        for path, content in files.items():
            content = server.files[f"/{dataset}/{path}"] = made_up.as_bytes(content)
            blob = hashlib.sha1(f"blob {len(content)}\0".encode() + content)
            digest = blob if dataset in ("smd", "cloud") else hashlib.sha256(content)
            monkeypatch.setitem(registry.checksums(dataset), path, digest.hexdigest())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.cut_off, server.publish = {}, [], set(), publish
        publish("nasa", made_up.nasa())
        use_mirror(monkeypatch, server.server_port)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("id", "files"), [("skab/valve1/0", made_up.skab), ("asd/omi-1", made_up.asd)]
)
def test_skab_and_asd_are_downloaded_file_by_file(server, id, files):
    dataset = id.split("/")[0]
    server.publish(dataset, files())
    assert len(load_signal(id).test) == 5
    assert server.asked == [f"/{dataset}/{path}" for path in files()]
    assert check_set(id) == []


@pytest.mark.parametrize(
    ("spec", "home", "files", "rows"),
    [
        ("cloud/ingress-01", "cloud", made_up.cloud, 5),
        (
            "tsb-ad-web/260_IOPS_id_1_WebService_tr_5000_1st_11804",
            "cloudops",
            made_up.cloudops,
            20000,
        ),
    ],
)
def test_the_sets_of_services_are_downloaded(server, spec, home, files, rows):
    server.publish(home, files())
    assert len(load_signal(spec).test) == rows
    assert server.asked == [f"/{home}/{path}" for path in files()]
    assert check_set(spec) == []


def test_only_the_needed_files_are_fetched_and_only_once(server, data):
    made_up.write(data / "nasa", {"train/A-1.npy": made_up.nasa()["train/A-1.npy"]})
    assert available_signals("nasa") == []
    for _ in range(2):
        assert load_signal(SIGNAL).labels.sum() == 4
    assert server.asked == [TEST_FILE, "/nasa/labeled_anomalies.csv"]
    assert available_signals("nasa") == [SIGNAL]
    assert not (data / "nasa" / "test").exists()


@pytest.mark.parametrize("trouble", ["cut off", "wrong checksum", "404"])
def test_a_bad_download_leaves_nothing_and_can_be_repeated(server, cache, trouble):
    if trouble == "cut off":
        server.cut_off.add(TEST_FILE)
    else:
        server.files[TEST_FILE] = None if trouble == "404" else server.files[TEST_FILE][::-1]
    with pytest.raises(InputError, match=trouble):
        load_signal(SIGNAL)
    assert not list((cache / "nasa" / "test").iterdir())
    server.cut_off.clear()
    server.publish("nasa", made_up.nasa())
    assert len(load_signal(SIGNAL).test) == 8


def test_a_damaged_cached_file_is_fetched_again(server, cache):
    load_signal(SIGNAL)
    (cache / TEST_FILE[1:]).write_bytes(b"damaged")
    assert available_signals(SIGNAL) == []
    assert len(load_signal(SIGNAL).test) == 8
    assert server.asked.count(TEST_FILE) == 2


def test_smd_is_checked_by_blob_id(server):
    server.publish("smd", made_up.smd() | made_up.smd("machine-1-2"))
    server.files["/smd/test/machine-1-1.txt"] = b"9,9,9\n" * 5
    with pytest.warns(DataNote, match="1 of the 28.*wrong checksum"):
        assert fetch_signals("smd") == ["smd/machine-1-2"]


def test_ucr_is_read_out_of_its_archive(server):
    archive = made_up.zipped(made_up.ucr(), "AnomalyDatasets_2021/FilesAreInHere/")
    server.publish("ucr", {registry.ARCHIVES["ucr"]: archive})
    with pytest.warns(DataNote, match="1 of the 84"):
        (id,) = fetch_signals("ucr")
    assert load_signal(id).labels.sum() == 2
    assert len(server.asked) == 1
    assert check_set("ucr") == []


def test_the_first_ucr_load_follows_the_archives_own_file_name(server):
    server.publish("ucr", {registry.ARCHIVES["ucr"]: made_up.zipped(made_up.ucr())})
    assert load_signal("ucr/136_InternalBleeding17").labels.sum() == 2


def test_offline_opens_no_connection(server, monkeypatch):
    monkeypatch.setenv("GANAD_OFFLINE", "1")
    with pytest.raises(InputError, match="GANAD_OFFLINE"):
        fetch_signals("nasa")
    assert server.asked == []


def test_no_network_says_which_file_to_put_where(monkeypatch, data):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # Ours, and not listening.
        use_mirror(monkeypatch, closed.getsockname()[1])
        with pytest.raises(InputError, match="does not answer") as caught:
            fetch_signals("nasa")
    assert str(data / "nasa" / "train" / "A-1.npy") in str(caught.value)
