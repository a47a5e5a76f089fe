"""Starting and stopping the page's server."""

import secrets
import socket
import webbrowser
from contextlib import closing, suppress
from pathlib import Path
from threading import Thread

import uvicorn

from airshed.app.guard import HOST, Guard
from airshed.app.worker import Worker
from airshed.errors import InputError


def serve(folder: Path, port: int, open_browser: bool) -> None:
    """Serve the page for a folder until the user stops it. Port 0 is any that is free."""
    root = _made(folder.parent if folder.is_file() else folder)
    with _listening(port) as listener, closing(Worker()) as worker:
        from airshed.app.routes import make_app  # slow to import, so the worker goes first

        class Server(uvicorn.Server):
            async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
                worker.close()  # or the server would wait for a long job to finish
                await super().shutdown(sockets)

        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        guarded = Guard(make_app(root, worker), token, port)
        config = uvicorn.Config(
            guarded, lifespan="off", ws="none", log_level="error", timeout_graceful_shutdown=3
        )
        address = f"http://{HOST}:{port}/?token={token}"
        print(f"airshed is open at {address}\nYour studies are kept in {root}")
        print(
            "Leave this window open while you work. To stop, close it or press Ctrl+C.", flush=True
        )
        if open_browser:
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            Server(config).run([listener])


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"The folder cannot be made ({error.strerror})."
        raise InputError(cause, "Name a folder that you can write to.", folder) from error
    return folder.resolve()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = f"Port {port} cannot be used ({error.strerror})."
        raise InputError(cause, "Choose another, or leave out --port.") from error
