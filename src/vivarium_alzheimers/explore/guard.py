"""Keeping other websites away from a server on this machine."""

import re
from base64 import b64encode
from hashlib import sha256

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

#: With any port, since an SSH tunnel may change it.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?")
_POLICY = (
    "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; script-src 'self'"
)
_HEADERS = {"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}


class Guard:
    """Lets through only what the page itself, or someone at this machine, could have sent."""

    def __init__(self, app: ASGIApp, own_page: str = "") -> None:
        """Of inline scripts, only those that Shiny has put in `own_page` may run."""
        self.app = app
        scripts = re.findall(r"<script>(.*?)</script>", own_page, re.DOTALL)
        digests = (b64encode(sha256(each.encode()).digest()).decode() for each in scripts)
        policy = " ".join([_POLICY, *(f"'sha256-{each}'" for each in digests)])
        self.headers = _HEADERS | {"Content-Security-Policy": policy}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self.headers)
            await send(message)

        answer = self.app
        if scope["type"] != "lifespan" and (reason := refusal(scope)):
            is_socket = scope["type"] == "websocket"
            answer = WebSocketClose(1008) if is_socket else PlainTextResponse(reason, 403)
        await answer(scope, receive, send_with_headers)


def refusal(scope: Scope) -> str | None:
    """Why a request or a socket is turned away, if it is."""
    headers = Headers(scope=scope)
    hosts, origins = headers.getlist("host"), headers.getlist("origin")
    if len(hosts) != 1 or not _OWN_HOST.fullmatch(hosts[0]):
        return "This page answers only at 127.0.0.1 or localhost."
    is_socket = scope["type"] == "websocket"
    # Browsers name the origin of every socket, but mark an image or a script only by its site.
    wrong_origin = (is_socket or origins) and origins != [f"http://{hosts[0]}"]
    other_site = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
    followed_link = scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
    if wrong_origin or (other_site and not followed_link):
        return "This page answers no other website."
    if not is_socket and scope["method"] not in ("GET", "HEAD"):
        return "This page takes no uploads."
    return None
