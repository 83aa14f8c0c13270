"""Delivers a digest through Apprise."""

import base64
import hmac
import json
import logging
import time
from http.client import HTTPException
from typing import Any
from urllib.parse import urldefrag, urlencode, urlsplit
from urllib.request import Request, urlopen

from apprise import Apprise, LogCapture, NotifyBase, NotifyFormat

from fundops.alerts.digest import Digest

PAUSES = (1.0, 4.0)  # seconds before the second and the third attempt
_MOST_BYTES = {"wecom": 2_000, "dingtalk": 15_000, "feishu": 9_000, "mail": 500_000}
# The chats read <a> and <at> in plain text too. What JSON would escape could double the size that was measured.
_IN_A_CHAT = str.maketrans({"<": "＜", '"': "'", "\\": "/"} | dict.fromkeys(map(chr, range(32)), " "))


class Robot(NotifyBase):
    """A WeCom, DingTalk or Feishu group robot.

    All three refuse a message with HTTP 200 and a code in the body, which Apprise's own services take for success.
    """

    title_maxlen = 0
    request_rate_per_sec = 0

    def __init__(self, kind: str, address: str) -> None:
        super().__init__()
        self._kind = kind
        self._webhook, self._secret = urldefrag(address)

    def url(self, privacy: bool = False, *args: Any, **kwargs: Any) -> str:
        return f"{self._kind}://"

    def send(self, body: str, title: str = "", notify_type: Any = None, **kwargs: Any) -> bool:
        webhook, payload = self._message(body)
        request = Request(
            webhook,
            json.dumps(payload, ensure_ascii=False).encode(errors="replace"),
            {"Content-Type": "application/json; charset=utf-8"},
        )
        try:
            with urlopen(request, timeout=self.socket_read_timeout) as response:
                answer = json.loads(response.read(100_000))
            if answer.get("errcode", answer.get("code", answer.get("StatusCode"))) == 0:
                return True
            self.logger.warning("The robot refused it: %s", json.dumps(answer, ensure_ascii=False)[:200])
        except OSError as error:
            self.logger.warning("The webhook failed: %s", error)
        except (HTTPException, ValueError, AttributeError):  # these may quote the address, which is a secret
            self.logger.warning("The webhook did not answer as a robot does")
        return False

    def _message(self, text: str) -> tuple[str, dict[str, Any]]:
        if self._kind == "feishu":
            payload: dict[str, Any] = {"msg_type": "text", "content": {"text": text}}
            if self._secret:
                seconds = str(int(time.time()))
                payload |= {"timestamp": seconds, "sign": _sign(f"{seconds}\n{self._secret}", "")}
            return self._webhook, payload
        webhook = self._webhook
        if self._kind == "dingtalk" and self._secret:
            millis = str(int(time.time() * 1000))
            signed = urlencode({"timestamp": millis, "sign": _sign(self._secret, f"{millis}\n{self._secret}")})
            webhook += f"{'&' if '?' in webhook else '?'}{signed}"
        return webhook, {"msgtype": "text", "text": {"content": text}}


def deliver(channel: str, address: str, digest: Digest, timeout: int) -> str:
    """Sends the digest. Returns "" on success, else the reason for failure, which never contains the address."""
    kind = channel.split()[0]
    if (service := _service(kind, address)) is None:
        return f"`alerts.{kind}` is not an address that can be used: see docs/alerts.md"
    service.socket_connect_timeout = service.socket_read_timeout = timeout
    service.notify_format = NotifyFormat.TEXT
    if isinstance(service, Robot):
        digest = Digest(digest.subject, [line.translate(_IN_A_CHAT) for line in digest.lines])
    body = digest.body(max(200, _MOST_BYTES.get(kind, service.body_maxlen) - len(digest.subject.encode()) - 2))
    reason = ""
    for pause in (0, *PAUSES):
        time.sleep(pause)
        with LogCapture(level=logging.WARNING, fmt="%(message)s") as log:
            if Apprise(service).notify(body, digest.subject, body_format=NotifyFormat.TEXT):
                return ""
            reason = " ".join(log.getvalue().split())
    return reason or "it was not accepted"


def _service(kind: str, address: str) -> Any:
    try:
        if kind in ("mail", "other"):
            return Apprise.instantiate(address)
        parts = urlsplit(address)
        return Robot(kind, address) if parts.scheme in ("http", "https") and parts.hostname else None
    except ValueError:
        return None


def _sign(key: str, message: str) -> str:
    return base64.b64encode(hmac.digest(key.encode(), message.encode(), "sha256")).decode()
