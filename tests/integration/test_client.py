"""How stax talks to a registry: tokens, redirects and connections."""

import json

import pytest

from harness import Reply, ScriptedServer, image, layer

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]


def demand_tokens(server, field="token", accepted=True):
    """Makes the server want an anonymous token for each repository, as the public registries do."""

    def issue(request):
        assert request.query["service"] == ["the registry"]
        return Reply(200, json.dumps({field: "for-" + request.query["scope"][0].split(":")[1]}).encode())

    def guard(request):
        repository = request.path.split("/")[2]
        if accepted and request.headers["Authorization"] == f"Bearer for-{repository}":
            return None
        challenge = f'realm="http://{server.host}/token",service="the registry",scope="repository:{repository}:pull"'
        return Reply(401, headers={"WWW-Authenticate": f"Bearer {challenge}"})

    server.on("/token", issue)
    server.on("/v2/.*", guard)


@pytest.mark.parametrize("field", ["token", "access_token"])
def test_one_anonymous_token_for_each_repository(sandbox, server, field):
    sandbox.manifest([server.serve(f"{name}:1", image(layer({"x": name}), layer({"y": name}))) for name in "ab"])
    demand_tokens(server, field)

    result = sandbox.stax("build", "--verbose")

    assert (sandbox.installed("b") / "y").read_text() == "b"
    asked = [request for request in server.requests if request.path == "/token"]
    assert sorted(request.query["scope"] for request in asked) == [["repository:a:pull"], ["repository:b:pull"]]
    assert all("Authorization" not in request.headers for request in asked)
    assert "for-a" not in result.stdout + result.stderr + sandbox.read("stax.lock")


def test_a_token_that_is_never_accepted(sandbox, server):
    reference = server.serve("lib:1", image(layer({"a": ""})))
    sandbox.manifest([reference])
    demand_tokens(server, accepted=False)
    sandbox.stax("build", code=3).says(reference, "401")
    assert len([request for request in server.requests if request.path == "/token"]) <= 2


@pytest.mark.parametrize("reply", [Reply(403), Reply(200, b"not json"), Reply(200, b"{}"),
                                   Reply(200, rb'{"token": "a\r\nX-Injected: yes"}')],
                         ids=["refusal", "text", "no-token", "line-break"])
def test_a_token_service_that_gives_no_usable_token(sandbox, server, reply):
    reference = server.serve("lib:1", image(layer({"a": ""})))
    sandbox.manifest([reference])
    demand_tokens(server)
    server.on("/token", reply)
    sandbox.stax("build", code=3).says(reference)
    assert all("X-Injected" not in request.headers for request in server.requests)


def test_a_redirect_to_storage_is_followed_without_the_token(sandbox, server):
    content = layer({"a": "stored elsewhere"})
    sandbox.manifest([server.serve("lib:1", image(content))])
    with ScriptedServer() as storage:
        storage.on("/blob", Reply(200, content.content))
        server.on(f".*/{content.digest}", Reply(307, b"Moved", {"Location": f"http://{storage.host}/blob?signed=1"}))
        demand_tokens(server)
        sandbox.stax("build")
    assert (sandbox.installed("lib") / "a").read_text() == "stored elsewhere"
    assert [(request.query, request.headers["Authorization"]) for request in storage.requests] == [
        ({"signed": ["1"]}, None)]


def test_connections_are_reused(sandbox, server):
    sandbox.manifest([server.serve(f"lib{number}:1", image(layer({"n": str(number)}))) for number in range(20)])
    assert len(sandbox.build("-j", 2)) == 20
    assert len({request.client_port for request in server.requests}) <= 4
