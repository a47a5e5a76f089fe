"""The client, against a server that misbehaves in each way that real ones do."""

import gzip
import socket
import threading

import pytest

from airshed import progress
from airshed.downloads import arcgis
from airshed.downloads.client import Client, ServiceError, mirrored
from airshed.downloads.layers import fetch_addresses, fetch_directory
from airshed.downloads.services import Service, load_services
from airshed.errors import InputError
from mirror import MAINTENANCE, Reply, as_json, failing

PAGE = "resultOffset"
FAULTS = {  # by the code of each, and what it must tell
    ("status", "503"): Reply(b"Busy", 503),
    ("status", "522"): Reply(MAINTENANCE, 522),
    ("complaint", "(Unable to"): as_json({"error": {"code": 400, "message": "Unable to do it."}}),
    ("web_page",): Reply(MAINTENANCE),
    ("empty",): Reply(),
    ("cut_off",): lambda r: Reply(r.body[:50], headers={"Content-Length": len(r.body)}),
    ("garbled", "cut off"): lambda right: Reply(right.body[:50]),
    ("garbled", "form"): as_json({"status": "fine"}),
    ("miscounted", "34 rows", "sent 0"): as_json({"features": []}),
}


@pytest.fixture
def addresses(services, outline):
    """The town has 32 addresses, of which one is retired. Two more are just beyond it."""

    def fetch(**settings):
        client = Client(services.client.model_copy(update=settings))
        with client.session:
            return fetch_addresses(client, services.addresses, outline.buffer(30))

    return lambda **settings: len(fetch(**settings)) - 2


@pytest.mark.parametrize("fault", FAULTS, ids=" ".join)
def test_a_fault_is_tried_again_and_is_never_taken_for_data(mirror, addresses, fault):
    mirror.misbehave(PAGE, FAULTS[fault], times=3)
    assert addresses() == 31
    assert mirror.waits == [1, 2, 4]
    mirror.misbehave(PAGE, FAULTS[fault])
    with failing(*fault):
        addresses()


def test_a_refusal_is_not_tried_again(mirror, addresses):
    mirror.misbehave(".", Reply(status=403))
    with pytest.raises(ServiceError, match="status 403"):
        addresses()
    assert len(mirror.requests) == 1


@pytest.mark.parametrize(("header", "wait_s"), [("30", 30), ("soon", 1)])
def test_retry_after_is_obeyed(mirror, addresses, header, wait_s):
    mirror.misbehave(PAGE, Reply(status=429, headers={"Retry-After": header}), times=1)
    assert addresses() == 31
    assert mirror.waits == [wait_s]


def test_a_spent_quota_is_waited_out_and_the_wait_is_shown(mirror, addresses):
    mirror.spend_quota()
    events = []
    with progress.listening(events.append):
        assert addresses() == 31
    assert mirror.waits == [60]
    assert any("60 s" in event.words for event in events)


def test_a_wait_that_is_given_in_words_is_obeyed(mirror, addresses):
    reason = "Minutely API request limit exceeded. Please try again in one minute."
    mirror.misbehave(PAGE, as_json({"error": True, "reason": reason}, 429), times=1)
    assert (addresses(), mirror.waits) == (31, [60])


@pytest.mark.parametrize("hidden_rows", [10, 27])
def test_empty_and_short_pages_are_passed_while_more_remain(mirror, addresses, hidden_rows):
    mirror.world.page_rows, mirror.world.hidden_rows = 10, hidden_rows
    assert (addresses(), mirror.waits) == (31, [])


@pytest.mark.parametrize("times", [1, 3])
def test_a_page_that_was_wrongly_empty_is_asked_for_again(mirror, addresses, times):
    mirror.world.page_rows = 10
    empty = as_json({"features": [], "exceededTransferLimit": True})
    mirror.misbehave(f"{PAGE}=[1-3]0", empty, times)
    assert addresses() == 31


def test_a_wait_of_an_hour_is_not_sat_through(mirror, addresses):
    mirror.misbehave(PAGE, Reply(status=503, headers={"Retry-After": "3600"}))
    with pytest.raises(ServiceError, match="3,600 s"):
        addresses()
    assert mirror.waits == []


def test_a_silent_server_times_out(mirror, addresses):
    released = threading.Event()
    mirror.misbehave(".", lambda right: released.wait() and right)
    with pytest.raises(ServiceError, match=r"0\.05 s"):
        addresses(timeout_s=0.05, tries=2)
    released.set()


def test_a_server_that_is_down_is_said_to_be(addresses, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("AIRSHED_MIRROR", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with failing("unreachable"):
            addresses()


@pytest.mark.parametrize("body", [b" " * 200_000, gzip.compress(b" " * 200_000)], ids=["", "gzip"])
def test_size_is_capped(mirror, addresses, body):
    mirror.misbehave(PAGE, Reply(body))
    with pytest.raises(ServiceError, match=r"0\.1 MB"):
        addresses(max_reply_mb=0.1)


def test_rows_are_capped_before_they_are_fetched(mirror, addresses):
    with pytest.raises(ServiceError, match="34 rows"):
        addresses(max_rows=33)
    assert not mirror.asked(PAGE)


def test_gzip_that_was_not_announced_is_read(mirror, addresses):
    mirror.misbehave(".", lambda right: Reply(gzip.compress(right.body)))
    assert addresses() == 31


def test_pages_are_followed_even_if_they_are_shorter_than_promised(mirror, addresses):
    mirror.world.page_rows = 10
    mirror.misbehave(r"0\?f=json", lambda right: Reply(right.body.replace(b": 10}", b": 999}")))
    assert addresses() == 31
    assert len(mirror.asked(PAGE)) == 4


def test_a_server_that_ignores_the_offset_is_caught(mirror, addresses):
    mirror.world.page_rows, pages = 10, []
    mirror.misbehave(PAGE, lambda right: pages.append(right) or pages[0])
    with pytest.raises(ServiceError, match=r"\b34\b.*\b10$"):
        addresses()


def test_more_rows_than_were_counted_are_refused(mirror, addresses):
    mirror.misbehave("returnCountOnly", as_json({"count": 5}))
    with pytest.raises(ServiceError, match=r"\b5\b.*\b34$"):
        addresses()


def test_the_directory_is_paged_against_its_total(mirror, client, services, outline):
    mirror.world.page_rows = 2
    assert fetch_directory(client, services.directory, outline)["name"].tolist() == ["Point School"]
    mirror.misbehave("offset=2", as_json({"success": True, "result": {"records": [], "total": 3}}))
    with pytest.raises(ServiceError, match=r"\b3\b.*\b2$"):
        fetch_directory(client, services.directory, outline)


@pytest.mark.parametrize(("name", "rows"), [("O'Brien's Bay", 1), ("Ōtaki", 1), ("' OR '1'='1", 0)])
def test_text_in_a_query_stays_text(client, services, name, rows):
    where = arcgis.equal_to("UR2023_V1_00_NAME", name)
    found = arcgis.fetch_shapes(client, services.towns, where=where)
    assert found["name"].tolist() == [name] * rows


def test_the_client_says_who_it_is(mirror, addresses):
    addresses()
    assert {headers["User-Agent"][:8] for _, headers in mirror.requests} == {"airshed/"}


def service_at(url):
    return Service(publisher="", url=url, by_hand="")


def test_a_redirect_stays_on_the_mirror(mirror, client):
    """The target is this same server under another name, so nothing else could be reached."""
    elsewhere = f"localhost:{mirror.server_port}"
    mirror.misbehave("/old$", Reply(status=302, headers={"Location": f"http://{elsewhere}/new"}))
    mirror.misbehave(f"^/{elsewhere}/new$", Reply(b"moved"))
    assert client.ask(service_at(f"http://{elsewhere}/old"), {}, bytes) == b"moved"


def test_the_systems_proxy_is_used(mirror, client, monkeypatch):
    """A proxy is sent the whole address, where a server is sent only the path."""
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.delenv("NO_PROXY", raising=False)
    monkeypatch.setenv("http_proxy", mirror.url)
    mirror.misbehave("^http://", Reply(b"by proxy"))
    assert client.ask(service_at(f"{mirror.url}/page"), {}, bytes) == b"by proxy"


def test_the_mirror_takes_the_host_as_a_folder(monkeypatch):
    monkeypatch.setenv("AIRSHED_MIRROR", "http://127.0.0.1:1/copy/")
    assert mirrored("https://host/a?b=c://d") == "http://127.0.0.1:1/copy/host/a?b=c://d"


def test_a_users_list_changes_only_what_it_names(tmp_path, services):
    file = tmp_path / "mine.toml"
    file.write_text('[roads]\nfields = { name = "label" }', encoding="utf-8")
    changed = load_services(file)
    assert (changed.roads.fields, changed.roads.url) == ({"name": "label"}, services.roads.url)
    file.write_text('[roads]\nuri = "x"', encoding="utf-8")
    with pytest.raises(InputError, match="'url'") as caught:
        load_services(file)
    assert (caught.value.code, caught.value.key, caught.value.file) == (
        "extra_forbidden",
        "roads.uri",
        file,
    )
