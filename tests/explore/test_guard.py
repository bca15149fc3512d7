import pytest
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Route, WebSocketRoute
from starlette.testclient import TestClient
from starlette.websockets import WebSocketDisconnect

from vivarium_alzheimers.explore.guard import Guard

OWN = "127.0.0.1:8123"
OTHER_HOSTS = ["example.test", f"{OWN}.example.test", "localhost.example.test:8123", ""]
OTHER_ORIGINS = ["http://example.test", "http://127.0.0.1:9", f"https://{OWN}", "null", ""]


@pytest.fixture
def client():
    async def greet(socket):
        await socket.accept()
        await socket.send_text("hello")
        await socket.close()

    page = Route("/{path:path}", lambda _: PlainTextResponse("hello"), methods=["GET", "POST"])
    return TestClient(Guard(Starlette(routes=[WebSocketRoute("/socket", greet), page])))


@pytest.mark.parametrize("host", [OWN, "localhost:9000", "localhost"])
def test_the_page_itself_gets_through(client, host):
    headers = {"host": host, "origin": f"http://{host}", "sec-fetch-site": "same-origin"}
    answer = client.get("/", headers=headers)
    assert answer.text == "hello"
    assert "frame-ancestors 'none'" in answer.headers["content-security-policy"]
    with client.websocket_connect("/socket", headers=headers) as socket:
        assert socket.receive_text() == "hello"


@pytest.mark.parametrize(
    "headers",
    [{"host": host, "origin": f"http://{host}"} for host in OTHER_HOSTS]
    + [{"host": OWN, "origin": origin} for origin in OTHER_ORIGINS],
)
def test_another_host_or_origin_is_refused(client, headers):
    assert client.get("/", headers=headers).status_code == 403
    with pytest.raises(WebSocketDisconnect), client.websocket_connect("/socket", headers=headers):
        pass


def test_a_socket_must_name_its_origin(client):
    headers = {"host": OWN}
    assert client.get("/", headers=headers).status_code == 200
    with pytest.raises(WebSocketDisconnect), client.websocket_connect("/socket", headers=headers):
        pass


@pytest.mark.parametrize("site", ["cross-site", "same-site"])
@pytest.mark.parametrize(
    ("path", "use", "status"),
    [
        ("/", "document", 200),
        ("/", "iframe", 403),
        ("/a.js", "script", 403),
        ("/a", "document", 403),
    ],
)
def test_another_site_may_only_link_to_the_page(client, site, path, use, status):
    headers = {"host": OWN, "sec-fetch-site": site, "sec-fetch-dest": use}
    assert client.get(path, headers=headers).status_code == status


def test_nothing_is_uploaded(client):
    assert client.post("/", headers={"host": OWN}).status_code == 403
