"""Downloads, against a server on loopback. The home sites are never reached."""

import gzip
import json
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from typer.testing import CliRunner

from ge_qubo.catalogue import download, known, locations
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.cli import app
from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Problem

GRAPH = b"3 2\n1 2 1\n2 3 5\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        status, body, missing = self.server.files.get(self.path, (404, b"", 0))
        self.send_response(status)
        self.send_header("Content-Length", str(len(body) + missing))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    """Stands in for every home site."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked = {}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        for family in locations.HOMES:
            monkeypatch.setitem(locations.HOMES, family, f"{server.url}/home/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("GE_QUBO_DATA", raising=False)
        monkeypatch.delenv("GE_QUBO_MIRROR", raising=False)
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.fixture
def g1(monkeypatch):
    """Makes the catalogue's G1 the small graph above."""
    fingerprint = Problem.from_graph([(1, 2, 1), (2, 3, 5)]).fingerprint
    entry = replace(known.catalogue()["g1"], n=3, best_known=6, fingerprint=fingerprint)
    monkeypatch.setitem(known.catalogue(), "g1", entry)
    return entry


def test_a_download_is_checked_by_content_and_then_found_by_name(server, g1):
    server.files["/home/G1"] = (200, body := GRAPH.replace(b"\n", b" \r\n"), 0)
    progress = []
    fetched = download.fetch([g1], on_progress=lambda *counts: progress.append(counts))
    assert (fetched.downloaded, fetched.checked) == (True, [True])
    assert progress[-1] == (len(body), len(body))
    assert load_instance("G1").best_known == 6
    assert not download.fetch([g1]).downloaded
    assert download.fetch([g1], force=True).downloaded
    assert server.asked == ["/home/G1"] * 2


def test_the_command_uses_a_mirror_alone_whatever_its_layout(server, g1):
    server.files["/copy/gset/G1.txt.gz"] = (200, gzip.compress(GRAPH), 0)
    arguments = ["instances", "fetch", "G1", "p3000.1", "--mirror", f"{server.url}/copy/", "--json"]
    [row] = json.loads(CliRunner().invoke(app, arguments).stdout)["instances"]
    assert (row["name"], row["matches"]) == ("G1", True)
    assert all(path.startswith("/copy/") for path in server.asked)


def test_other_content_is_kept_with_a_warning_and_no_value(server, g1, caplog):
    server.files["/home/G1"] = (200, GRAPH.replace(b"5", b"4"), 0)
    assert download.fetch([g1]).checked == [False]
    assert "differs from the catalogue's" in caplog.text
    assert load_instance("G1").best_known is None


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((404, b"", 0), "does not offer"),
        ((500, b"", 0), "status 500"),
        ((200, b"<html>Please sign in</html>", 0), "not kept"),
        ((200, GRAPH[:-6], 0), "not kept"),
        ((200, GRAPH, 50), "download failed"),
        ((200, b"1 0\n" + bytes(2**17), 0), "past the limit"),
    ],
    ids=["absent", "failing", "page", "short", "broken", "huge"],
)
def test_a_bad_download_leaves_nothing(server, g1, monkeypatch, answer, message):
    monkeypatch.setattr(download, "MAX_DOWNLOAD_BYTES", 1000)
    server.files["/home/G1"] = answer
    with pytest.raises(InputError, match=message):
        download.fetch([g1])
    assert not [path for path in locations.cache_folder().rglob("*") if path.is_file()]


def test_nothing_is_downloaded_unasked(server, g1):
    with pytest.raises(InputError, match="instances fetch G1"):
        load_instance("G1")
    with pytest.raises(InputError, match="starts with http"):
        download.fetch([g1], mirror="some/folder")
    assert server.asked == []


def test_the_command_goes_on_after_failures_and_reports_them_all(server, g1, command):
    server.files |= {"/G2": (500, b"", 0), "/G3": (200, GRAPH, 0), "/G4": (200, b"<html>", 0)}
    done = command("instances", "fetch", "G[1-4]", "--mirror", server.url, "--json")
    facts = json.loads(done.stdout)
    assert (done.returncode, [row["name"] for row in facts["instances"]]) == (2, ["G3"])
    assert [row["name"] for row in facts["failed"]] == ["G1", "G2", "G4"]
    *lines, last = done.stderr.splitlines()[-4:]
    for line, words in zip(lines, ("does not offer", "status 500", "not kept"), strict=True):
        assert words in line
    assert last == "error: 3 of 4 instances could not be fetched."
    assert load_instance("G3").problem.n == 3


@pytest.mark.parametrize("pack", [gzip.compress, bytes], ids=["packed", "unpacked on the way"])
@pytest.mark.parametrize("name", ["torusg3-8", "toruspm3-8-50"])
def test_the_tori_come_from_dimacs(server, data, monkeypatch, name, pack):
    monkeypatch.setitem(locations.HOMES, "dimacs", f"{server.url}/dimacs/")
    content = (data / "biqmac" / f"{name}.dat").read_bytes()
    server.files[f"/dimacs/TORUS/{name}.dat.gz"] = (200, pack(content), 0)
    entry = known.catalogue()[name]
    assert download.fetch([entry]).checked == [True]
    assert load_instance(name).best_known == entry.best_known
