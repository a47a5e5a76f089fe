"""Every request that airshed makes. GDAL reads through here too, and never opens a connection."""

import io
import json
import math
import os
import re
import ssl
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from time import monotonic, sleep
from typing import Any, TypeVar
from urllib.parse import quote, urlencode, urljoin, urlsplit
from xml.etree.ElementTree import ParseError

import requests
import truststore
from requests.adapters import HTTPAdapter
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from airshed import __version__, notes, progress
from airshed.downloads.services import ClientSettings, Service
from airshed.errors import InputError

Parsed = TypeVar("Parsed")
FAILED = "download_failed"  # the code of a note about a piece that a later run should ask for

_CHUNK_BYTES = 2**16
_BLOCK_BYTES = 2**19
_GZIP = b"\x1f\x8b"
_MOST_TIMEOUTS_A_REPLY = 10  # a server that trickles is never silent for long enough
_QUOTA_WAIT_S = 60.0  # ArcGIS and Open-Meteo both count by the minute
_LEFT_AFTER_A_STEP = 0.85  # how many steps a town will take is not known at the start
_BAD_BODY = (ValueError, LookupError, TypeError, AttributeError, ParseError, zlib.error)


class ServiceError(Exception):
    """A service did not give what was asked for. The text follows its publisher's name."""

    def __init__(self, what_it_did: str, status: int | None = None, code: str = "") -> None:
        super().__init__(what_it_did)
        self.status, self.code = status, code


class PassingError(ServiceError):
    """A fault that another try may cure."""

    def __init__(
        self, what_it_did: str, status: int | None = None, wait_s: float = 0, code: str = ""
    ) -> None:
        super().__init__(what_it_did, status, code)
        self.wait_s = wait_s


def failure(what: str, service: Service, error: ServiceError) -> InputError:
    """What the user is told. Trying again is advised only where it may help."""
    cause = f"{what} could not be downloaded: {service.publisher} {error}."
    later = "Download again later, or do it by hand. " * isinstance(error, PassingError)
    return InputError(cause, later + service.by_hand, code=FAILED)


def note_failure(what: str, service: Service, error: ServiceError) -> None:
    """Warn of a piece that the download goes on without."""
    notes.warn("study", str(failure(what, service, error)), code=FAILED)


def failures_in(log: notes.Log) -> list[str]:
    """What was said of each piece that was gone without."""
    return [note.text for note in log.notes if note.code == FAILED]


def mirrored(url: str) -> str:
    """The address to ask: `$AIRSHED_MIRROR/HOST/PATH`, if that is set."""
    mirror = os.environ.get("AIRSHED_MIRROR", "").strip().rstrip("/")
    if not mirror or url.startswith(f"{mirror}/"):
        return url
    return f"{mirror}/{url.partition('://')[2]}"


def from_json(body: bytes) -> dict[str, Any]:
    """The object in a reply. ArcGIS and CKAN can send an error with the status of a success."""
    reply = json.loads(body)
    if reply.get("error") or reply.get("success") is False:
        is_quota = isinstance(reply.get("error"), dict) and str(reply["error"].get("code")) == "429"
        text = f"sent an error ({_complaint(body) or 'with no reason'})"
        raise PassingError(text, wait_s=_quota_wait_s(body) if is_quota else 0, code="complaint")
    return reply


class Client:
    """A patient and wary HTTP client, which uses the system's proxy and certificates."""

    def __init__(self, settings: ClientSettings) -> None:
        self.settings = settings
        self._words, self._steps, self._share = "Downloading", 0, 0.0
        self._answered: dict[str, float] = {}  # when each service last did
        self.session = _MirroredSession()
        self.session.mount("https://", _SystemCertificates())
        self.session.headers["User-Agent"] = f"airshed/{__version__} (air-quality monitor siting)"

    def begin(self, what: str) -> None:
        """Tell listeners of the next step."""
        self._words, self._steps = f"Asking for the {what}", self._steps + 1
        self.progress(0, 1)

    def progress(self, done: int, total: int) -> None:
        """Tell listeners how far the step has got."""
        self._share = max(self._share, 1 - _LEFT_AFTER_A_STEP ** (self._steps - 1 + done / total))
        progress.tell("download", self._words, self._share)

    def ask(
        self,
        service: Service,
        query: Mapping[str, object],
        parse: Callable[[bytes], Parsed],
        path: str = "",
    ) -> Parsed:
        """Ask until `parse` accepts the reply. A reply that it trips over counts as a fault."""
        url = service.url + path
        if query:  # Hilltop takes + for a plus sign, so a space must be %20
            url += ("&" if "?" in url else "?") + urlencode(query, quote_via=quote, safe="/:,")

        def attempt() -> Parsed:
            due = self._answered.get(service.url, -math.inf) + service.pause_s
            if (pause_s := due - monotonic()) > 0:
                sleep(pause_s)
            try:
                body, _ = self._receive(url, {})
            finally:
                self._answered[service.url] = monotonic()
            try:
                return parse(self._unzipped(body))
            except _BAD_BODY:
                raise _not_data(body) from None

        return self._patiently(url, attempt)

    def get_part(self, url: str, start: int, size: int) -> tuple[int, bytes, int]:
        """Where the bytes begin, the bytes, and the size of the file. A server may send it all."""
        headers = {"Range": f"bytes={start}-{start + size - 1}", "Accept-Encoding": "identity"}

        def attempt() -> tuple[int, bytes, int]:
            body, reply = self._receive(url, headers)
            span = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+)", reply.headers.get("Content-Range", ""))
            first, last, total = map(int, span.groups()) if span else (0, len(body) - 1, len(body))
            is_page = "html" in reply.headers.get("Content-Type", "")
            if is_page or len(body) != last - first + 1 or not first <= start <= last:
                raise _not_data(body)
            return first, body, total

        return self._patiently(url, attempt)

    def _patiently(self, url: str, attempt: Callable[[], Parsed]) -> Parsed:
        for earlier_tries in range(self.settings.tries - 1):
            try:
                return attempt()
            except PassingError as fault:
                if fault.wait_s > self.settings.longest_wait_s:
                    raise PassingError(f"asked for a wait of {fault.wait_s:,.0f} s") from None
                wait_s = max(fault.wait_s, self.settings.first_wait_s * 2**earlier_tries)
                why = "is busy" if fault.wait_s else fault
                words = f"{urlsplit(url).hostname} {why}: waiting {wait_s:.0f} s"
                progress.tell("download", words, self._share)
                sleep(wait_s)
        return attempt()

    def _receive(self, url: str, headers: dict[str, str]) -> tuple[bytes, requests.Response]:
        timeout_s, body = self.settings.timeout_s, bytearray()
        deadline = monotonic() + _MOST_TIMEOUTS_A_REPLY * timeout_s
        try:
            with self.session.get(
                mirrored(url), headers=headers, timeout=timeout_s, stream=True
            ) as reply:
                for chunk in reply.iter_content(_CHUNK_BYTES):
                    body += chunk
                    self._check_size(len(body))
                    if monotonic() > deadline:
                        raise ServiceError("was too slow")
        except requests.exceptions.SSLError:
            raise ServiceError("has a certificate that this computer does not trust") from None
        except requests.exceptions.ProxyError:
            raise PassingError("could not be reached through this computer's proxy") from None
        except requests.Timeout:
            raise PassingError(f"did not answer in {timeout_s:g} s") from None
        except requests.exceptions.ChunkedEncodingError:
            raise PassingError("sent a reply that was cut off", code="cut_off") from None
        except (OSError, ValueError):
            raise PassingError(
                "could not be reached, or dropped the connection", code="unreachable"
            ) from None
        if not reply.ok:
            raise _refusal(reply, bytes(body))
        return bytes(body), reply

    def _unzipped(self, body: bytes) -> bytes:
        """Some servers compress a reply and do not say so."""
        if body.startswith(_GZIP):
            most_bytes = int(self.settings.max_reply_mb * 1e6) + 1
            body = zlib.decompressobj(wbits=31).decompress(body, most_bytes)
            self._check_size(len(body))
        return body

    def _check_size(self, size_bytes: int) -> None:
        if size_bytes > self.settings.max_reply_mb * 1e6:
            raise ServiceError(f"sent over {self.settings.max_reply_mb:g} MB in one reply")


class RemoteFile(io.RawIOBase):
    """A file on a server, of which only the blocks that are read are fetched.

    GDAL would swallow an exception from `read`, so it is kept in `fault` for the caller to raise.
    """

    def __init__(self, client: Client, url: str) -> None:
        self._client, self._url, self._position = client, url, 0
        _, first_block, self._size = client.get_part(url, 0, _BLOCK_BYTES)
        self._blocks = {0: first_block}
        self.fault: BaseException | None = None

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def read(self, size: int | None = -1) -> bytes:
        end = self._size if size is None or size < 0 else min(self._position + size, self._size)
        data = bytearray()
        try:
            while self._position < end and not self.fault:
                start, block = self._block_at(self._position)
                piece = block[self._position - start : end - start]
                data += piece
                self._position += len(piece)
        except (ServiceError, KeyboardInterrupt) as fault:
            self.fault = fault
        return bytes(data)

    def close(self) -> None:
        """Stay open, so that the blocks serve GDAL's next opening too."""
        self._position = 0

    def _block_at(self, position: int) -> tuple[int, bytes]:
        for start, block in self._blocks.items():
            if start <= position < start + len(block):
                return start, block
        start, block, _ = self._client.get_part(self._url, position, _BLOCK_BYTES)
        self._blocks[start] = block
        return start, block


class _MirroredSession(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> str | None:
        target = super().get_redirect_target(resp)
        return target and mirrored(urljoin(resp.url, target))


class _SystemCertificates(HTTPAdapter):
    """An office that inspects its traffic puts its certificate in the system's store."""

    def __init__(self) -> None:
        super().__init__()
        self._context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)

    def build_connection_pool_key_attributes(self, *arguments: Any, **keywords: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **keywords)
        return host, {**pool, "ssl_context": self._context}


def _refusal(reply: requests.Response, body: bytes) -> ServiceError:
    status, complaint = reply.status_code, _complaint(body)
    text = f"answered with status {status}" + (f" ({complaint})" if complaint else "")
    if status < 500 and status not in (408, 429):
        return ServiceError(text, status, "status")
    with suppress(InvalidHeader, KeyError):
        wait_s = Retry().parse_retry_after(reply.headers["Retry-After"])
        return PassingError(text, status, wait_s, "status")
    says_quota = status == 429 and re.search(rb"(?i)quota|limit|retry|again", body)
    return PassingError(text, status, _quota_wait_s(body) if says_quota else 0, "status")


def _quota_wait_s(body: bytes) -> float:
    """A spent quota gives its wait only in words, as in 'Retry after 60 sec'."""
    if found := re.search(rb"(?i)(?:after|in|wait) (\d+) ?(s|min)", body):
        return int(found[1]) * (1 if found[2].lower() == b"s" else 60)
    return 3600 if re.search(rb"(?i)next hour|tomorrow", body) else _QUOTA_WAIT_S


def _complaint(body: bytes) -> str:
    text = body[:2000].decode(errors="replace")
    found = re.search(r'"(?:message|reason)":\s*"([^"]{1,200})', text)
    return found[1].rstrip(".") if found else ""


def _not_data(body: bytes) -> PassingError:
    if not body.strip():
        return PassingError("sent an empty reply", code="empty")
    if re.search(rb"(?i)<(!doctype )?html", body[:1000]):
        text = "sent a web page in place of data, as it may during maintenance"
        return PassingError(text, code="web_page")
    return PassingError(
        "sent a reply that was cut off, or not in the form expected", code="garbled"
    )
