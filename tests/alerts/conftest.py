"""A mail server on loopback."""

import socket
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from fundops.alerts import channels


@pytest.fixture(autouse=True)
def no_pauses_and_no_proxy(monkeypatch):
    monkeypatch.setattr(channels, "PAUSES", (0, 0))
    monkeypatch.setenv("no_proxy", "*")


class Mailbox:
    def __init__(self):
        self.messages, self.recipients, self.full = [], [], False

    async def handle_DATA(self, server, session, envelope):
        if self.full:
            return "452 Mailbox full"
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        self.recipients += envelope.rcpt_tos
        return "250 OK"

    @property
    def bodies(self):
        return [message.get_content() for message in self.messages]


@pytest.fixture
def mail():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    mailbox = Mailbox()
    server = Controller(mailbox, hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    mailbox.url = f"mailto://127.0.0.1:{port}?smtp=127.0.0.1&from=fundops@example.com&to=desk@example.com"
    yield mailbox
    server.stop()
