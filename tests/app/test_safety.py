"""Who is let in, where files may go, and what is left after the worst."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import psutil
import pytest

from served import Served, until
from studies import command, contents, village

EVERY_KIND = [
    *(("GET", path) for path in ("/", "/check", "/static/app.js", "/leaflet/leaflet.js")),
    *(("GET", path) for path in ("/names.js", "/results/study.toml/map.html", "/nothing")),
    ("POST", "/do/demo"),
    ("PUT", "/upload?name=a.csv&folder=a"),
]
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
    "Sec-WebSocket-Version": "13",
}


def test_it_listens_on_the_loopback_address_only(served):
    processes = [psutil.Process(served.process.pid), *served.family()]
    sockets = [one for process in processes for one in process.net_connections()]
    listening = [tuple(one.laddr) for one in sockets if one.status == psutil.CONN_LISTEN]
    if not listening and sys.platform == "win32":
        pytest.skip("Wine does not list a process's listening sockets")
    assert listening == [("127.0.0.1", served.port)]


@pytest.mark.parametrize(("method", "path"), EVERY_KIND)
def test_every_request_needs_the_token_our_host_and_our_origin(served, method, path):
    before = contents(served.root)
    refused = [
        served.ask(method, path, "{}", token=False),
        served.ask(method, path, "{}", Cookie=f"airshed-{served.port}=wrong"),
        served.ask(method, f"{path}{'&' if '?' in path else '?'}token=%C5%8D", "{}", token=False),
        served.ask(method, path, "{}", Host=f"elsewhere.example:{served.port}"),
        served.ask(method, path, "{}", Origin="http://elsewhere.example"),
        served.ask(method, path, "{}", Origin=f"http://127.0.0.1:{served.port + 1}"),
        served.ask(method, path, "{}", Origin="null"),
    ]
    assert {reply.status for reply in refused} == {403}
    assert not any("Set-Cookie" in reply.headers for reply in refused)
    assert contents(served.root) == before


def test_a_socket_needs_the_token_too(served):
    assert served.ask("GET", "/", token=False, **SOCKET).status == 403


def test_the_token_gives_a_cookie_that_no_script_or_other_site_can_use(served):
    reply = served.ask("GET", f"/?token={served.token}", token=False, Origin=served.origin)
    cookie, *rules = reply.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(rules)
    assert served.ask("GET", "/check", token=False, Cookie=cookie).status == 200


def test_nothing_outside_the_folder_is_served_or_written(served, study):
    neighbour = served.root.parent / "neighbour"
    outside = village(neighbour)
    (neighbour / "results").mkdir()
    (neighbour / "results" / "map.html").write_text("private", encoding="utf-8")
    before = contents(neighbour)
    for name in ("../neighbour/study.toml", "..\\neighbour\\study.toml", outside.as_posix()):
        assert served.ask("GET", f"/results/{quote(name)}/map.html").status == 403
        assert served.upload("a.csv", "a", study=name)["status"] == 403
        assert served.upload("a.csv", "a", folder=name.removesuffix("study.toml"))["status"] == 403
        for action in ("look", "edit", "strike", "undo", "write", "open"):
            assert served.do(action, study=name, screen="check")["status"] == 403
    for name in ("../../neighbour/totals.csv", str(neighbour / "totals.csv"), "~/totals.csv"):
        entries = [[["inventory", "totals"], name]]
        assert served.do("edit", study=study, entries=entries)["status"] == 403
    for path in (
        "/static/../guard.py",
        "/static/%2e%2e/guard.py",
        f"/results/{study}/..%5ctotals.csv",
    ):
        assert served.ask("GET", path).status == 404
    assert contents(neighbour) == before


@pytest.mark.skipif(sys.platform == "win32", reason="making a link takes an administrator")
def test_a_link_does_not_lead_out(served, study, tmp_path):
    (tmp_path / "map.html").write_text("private", encoding="utf-8")
    for name in ("results", "inputs"):
        (served.root / study).with_name(name).symlink_to(tmp_path)
    assert served.ask("GET", f"/results/{study}/map.html").status == 403
    assert served.do("write", study=study, screen="finish")["status"] == 403
    assert served.upload("a.csv", "a", study=study)["status"] == 403
    assert list(contents(tmp_path)) == [tmp_path / "map.html"]


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("../study.toml", "study.toml"),
        ("..\\..\\a.csv", "a.csv"),
        ("C:\\data\\a.csv", "C_/data/a.csv"),
        ("/Ōtaki/roads.gdb/a01", "Ōtaki/roads.gdb/a01"),
        ("NUL.csv", "_NUL.csv"),
        ("a.csv:stream ", "a.csv_stream"),
        ("..", "_"),
    ],
)
def test_an_uploads_name_stays_among_the_inputs(served, study, name, kept):
    before = contents(served.root)
    assert served.upload(name, "new", study=study)["name"] == f"inputs/{kept}"
    new = (served.root / study).parent / "inputs" / kept
    assert contents(served.root) == before | {new: b"new"}


def test_an_upload_never_replaces_a_file(served, study):
    names = [served.upload("a.csv.gz", text, study=study)["name"] for text in ("1", "2", "1")]
    assert names == ["inputs/a.csv.gz", "inputs/a 2.csv.gz", "inputs/a.csv.gz"]
    assert (served.root / study).parent.joinpath(names[0]).read_bytes() == b"1"


def test_uploads_obey_the_studys_limit(served, study):
    served.do("edit", study=study, entries=[[["limits", "max_file_mb"], "0.01"]])
    before = contents(served.root)
    assert served.upload("a.csv", b"x" * 10_001, study=study)["status"] == 422
    assert contents(served.root) == before
    assert served.upload("a.csv", b"x" * 10_000, study=study)["status"] == 200


def test_a_site_may_not_take_anothers_name(served, study):
    served.do("look", study=study, screen="finish")
    site = {"name": "west", "longitude": 172.0, "latitude": -43.0}
    assert served.do("site", study=study, site=site)["status"] == 422


def test_a_cancel_or_a_crash_while_writing_loses_nothing(served, study):
    folder, asked = (served.root / study).parent, {"study": study, "screen": "finish"}
    assert command("run", folder / "study.toml", "--data-only").status == 0
    before = contents(folder)
    for job in ("cancel", "crash"):
        with ThreadPoolExecutor() as pool:
            writing = pool.submit(served.do, "write", job=job, **asked)
            until(lambda: writing.done() or any(folder.glob("results/.airshed-work/new/*")))  # noqa: B023
            assert not writing.done(), writing.result()
            workers = served.workers()
            served.do("cancel", job=job) if job == "cancel" else workers[-1].kill()
            assert writing.result()["problems"][0]["code"] == {"cancel": "cancelled"}.get(job, job)
        assert not psutil.wait_procs(workers, 10)[1]
        assert contents(folder) == before
    assert served.do("look", **asked)["problems"] == []


def test_a_second_tab_waits_its_turn_and_cancels_only_its_own_work(served, study):
    with ThreadPoolExecutor() as pool:
        first = pool.submit(served.do, "write", study=study, screen="finish", job="first")
        until(lambda: served.do("progress", job="first")["done"] is not None)
        second = pool.submit(served.do, "write", study=study, screen="finish", job="second")
        served.do("cancel", job="second")
        assert (first.result()["status"], second.result()["status"]) == (200, 422)
    assert (served.root / study).with_name("results").joinpath("report.docx").is_file()


@pytest.mark.parametrize("how", ["killed", "interrupted"][: 1 + (os.name == "posix")])
def test_no_process_outlives_the_server(tmp_path, how):
    server = Served(tmp_path)
    try:
        family = server.family()
        assert server.workers()
        server.process.kill() if how == "killed" else server.process.send_signal(signal.SIGINT)
        assert (server.process.wait(60) == 0) == (how == "interrupted")
        until(lambda: not any(map(is_alive, family)))
    finally:
        server.close()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_port_that_is_taken_is_explained(served, tmp_path):
    finished = command("app", tmp_path, "--port", served.port, "--no-browser")
    assert finished.status == 2
    assert str(served.port) in finished.err
