"""`airshed services`."""

from pathlib import Path

from airshed.commands import terminal
from airshed.downloads.client import Client
from airshed.downloads.probe import probe
from airshed.downloads.services import load_services


def try_services(town: str, changes: Path | None) -> bool:
    """Say what each service gives. Return whether all are as expected."""
    services = load_services(changes)
    client, differing = Client(services.client), 0
    with client.session:
        for heading, is_expected, seen in probe(client, services, town):
            differing += not is_expected
            line = f"{'ok' if is_expected else 'DIFFERS':<8} [{heading}] {seen}"
            terminal.console.print(line, style=None if is_expected else "yellow", soft_wrap=True)
    if differing:
        terminal.heading("To mend an address or a field, see docs/downloads.md.")
    return not differing
