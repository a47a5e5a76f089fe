"""Who may use the page: only the browser that was given its address, on this computer."""

from dataclasses import dataclass
from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

HOST = "127.0.0.1"
TILE_SERVER = "https://tile.openstreetmap.org"

_REFUSAL = (
    "This page opens only from the address that airshed printed when it started. "
    "Copy that address again, or start airshed again."
)
_HEADERS = {
    # No script runs unless it is one of our files, whatever a user's text may hold.
    "Content-Security-Policy": (
        f"default-src 'self'; img-src 'self' data: {TILE_SERVER}; style-src 'self' "
        "'unsafe-inline'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass
class Guard:
    """Middleware that wants the token, our own Host and our own Origin of every request."""

    app: ASGIApp
    token: str
    port: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                cookie = f"{self._cookie}={self.token}; Path=/; HttpOnly; SameSite=Strict"
                headers.append("Set-Cookie", cookie)
            await send(message)

        if self._admits(HTTPConnection(scope)):
            await self.app(scope, receive, send_with_headers)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(_REFUSAL, 403)(scope, receive, send)

    @property
    def _cookie(self) -> str:
        return f"airshed-{self.port}"  # a browser shares one jar among all of a host's ports

    def _admits(self, asker: HTTPConnection) -> bool:
        host = asker.headers.get("host")
        offered = asker.query_params.get("token") or asker.cookies.get(self._cookie, "")
        return (
            host in (f"{HOST}:{self.port}", f"localhost:{self.port}")
            and asker.headers.get("origin") in (None, f"http://{host}")
            and compare_digest(offered.encode(), self.token.encode())
        )
