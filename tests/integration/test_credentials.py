"""Where stax finds credentials, how it presents them, and where they never go."""

import json

import pytest

from harness import Executable, Reply, ScriptedServer, image, layer
from harness.logins import (IDENTITY_TOKEN, PASSWORD, USER, Helper, auth, docker_config, htpasswd_registry,
                            publish_with_login, token_registry, variables)

pytestmark = pytest.mark.sanitized


@pytest.fixture(scope="module")
def basic(tmp_path_factory):
    with htpasswd_registry(tmp_path_factory.mktemp("basic")) as registry:
        publish_with_login(tmp_path_factory.mktemp("publisher"), registry.host, "team/lib:1", "team/more:1")
        yield registry.host


@pytest.fixture(scope="module")
def bearer(tmp_path_factory):
    with token_registry(tmp_path_factory.mktemp("bearer")) as (registry, tokens):
        publish_with_login(tmp_path_factory.mktemp("publisher"), registry.host, "team/lib:1", "public/lib:1")
        yield registry.host, tokens


@pytest.fixture(params=["basic", "bearer"])
def host(request):
    return request.getfixturevalue("basic") if request.param == "basic" else request.getfixturevalue("bearer")[0]


def pull(sandbox, host, name="team/lib:1", code=0, **options):
    """Builds, and checks that no secret shows."""
    sandbox.manifest([f"{host}/{name}"])
    result = sandbox.stax("build", "--verbose", code=code, **options)
    shown = result.stdout + result.stderr + (sandbox.read("stax.lock") if code == 0 else "")
    assert not [secret for secret in ("s3cret", auth(), IDENTITY_TOKEN, "eyJ0eXAi") if secret in shown]
    assert (sandbox.installed("lib") / "include/lib.h").exists() == (code == 0)
    return result


def scripted(server, challenge, accepts):
    server.serve("team/lib:1", image(layer({"include/lib.h": ""})))
    refusal = Reply(401, headers={"WWW-Authenticate": challenge})
    server.on("/v2/.*", lambda request: None if accepts(request.headers["Authorization"]) else refusal)


def test_a_refusal_names_the_host_and_the_way_in(sandbox, host):
    pull(sandbox, host, code=3).says(f"stax login {host}")
    pull(sandbox, host, code=3, env=variables(host, "s3cret but wrong")).says(f"stax login {host}")
    sandbox.stax("push", f"{host}/team/new:1", sandbox.write({"a": ""}, "new"), code=3).says(f"stax login {host}")


def test_variables_count_for_their_host_only_and_beat_files(sandbox, host):
    pull(sandbox, host, code=3, env=variables("127.0.0.1"))
    pull(sandbox, host, code=3, env=variables(""))
    pull(sandbox, host, code=1, env=variables(host, "")).says("STAX_PASSWORD")
    docker_config(sandbox, auths={host: {"auth": auth("wrong")}})
    pull(sandbox, host, env=variables(host))


@pytest.mark.parametrize("path, variable", [
    ("home/.docker/config.json", None), ("tmp/containers/auth.json", None), ("home/.config/containers/auth.json", None),
    ("home/.dockercfg", None), ("other/config.json", "DOCKER_CONFIG"), ("other/a.json", "REGISTRY_AUTH_FILE")])
def test_files(sandbox, basic, path, variable):
    entries = {basic: {"auth": auth()}}
    docker_config(sandbox, auths={basic: {}})
    sandbox.write({path: json.dumps(entries if path.endswith("cfg") else {"auths": entries})}, sandbox.root)
    file = sandbox.root / path
    pull(sandbox, basic, env={variable: file.parent if variable == "DOCKER_CONFIG" else file} if variable else {})


def test_an_old_key_is_an_address(sandbox, host):
    docker_config(sandbox, auths={f"https://{host}/v1/": {"auth": auth()}})
    pull(sandbox, host)


def test_the_longest_namespace_wins(sandbox, basic):
    wrong = {"auth": auth("wrong")}
    docker_config(sandbox, auths={basic: wrong, f"{basic}/team": {"auth": auth()}, f"{basic}/team/li": wrong})
    pull(sandbox, basic)


def test_docker_auth_config_beats_helpers(sandbox, basic):
    docker_config(sandbox, credsStore="missing")
    pull(sandbox, basic, env={"DOCKER_AUTH_CONFIG": json.dumps({"auths": {basic: {"auth": auth()}}})})


def test_a_hosts_helper_beats_the_store_and_is_asked_once(sandbox, basic):
    helper, store = Helper(sandbox, "own", basic), Helper(sandbox, "store")
    docker_config(sandbox, credHelpers={basic: "own"}, credsStore="store", auths={basic: {"auth": auth("wrong")}})
    sandbox.manifest([f"{basic}/team/lib:1", f"{basic}/team/more:1"])
    assert len(sandbox.build(env=variables("elsewhere.invalid"))) == 2
    assert (helper.calls(), store.calls()) == (["get"], [])


def test_a_store_without_an_entry_means_anonymous(sandbox, bearer):
    store = Helper(sandbox, "store")
    docker_config(sandbox, credsStore="store", auths={bearer[0]: {"auth": auth("wrong")}})
    pull(sandbox, bearer[0], "public/lib:1")
    assert store.calls() == ["get"]


def test_nothing_is_looked_up_before_a_challenge(sandbox, server):
    store = Helper(sandbox, "store", server.host)
    docker_config(sandbox, credsStore="store")
    scripted(server, "", lambda header: header is None)
    pull(sandbox, server.host)
    assert store.calls() == []


@pytest.mark.parametrize("script", ["echo s3cret; echo s3cret >&2; exit 1", "echo s3cret", None],
                         ids=["fails", "babbles", "missing"])
def test_a_broken_helper(sandbox, basic, script):
    program = Helper(sandbox, "store").program
    sandbox.write({program: Executable(f"#!/bin/sh\n{script}\n")}) if script else program.unlink()
    docker_config(sandbox, credsStore="store")
    pull(sandbox, basic, code=2).says("docker-credential-store", basic)


@pytest.mark.parametrize("text", [
    '{"auths": {"HOST": {"auth": "s3cret', '{"a": 1 "s3cret"}', '["s3cret"]', '{"auths": "s3cret"}',
    '{"auths": {"HOST": "s3cret"}}', '{"auths": {"HOST": {"auth": "s3cret"}}}', '{"credsStore": "../s3cret"}',
    '{"auths": {"HOST": {"auth": ["s3cret"]}}}', r'{"auths": {"HOST": {"registrytoken": "s3cret\r\nX: y"}}}'],
    ids=["cut", "syntax", "list", "auths", "entry", "base64", "helper", "type", "line-break"])
def test_a_broken_file(sandbox, basic, text):
    file = docker_config(sandbox)
    file.write_text(text.replace("HOST", basic))
    pull(sandbox, basic, code=1).says(file)


def test_an_identity_token_in_a_file(sandbox, bearer):
    host = bearer[0]
    docker_config(sandbox, auths={host: {"auth": auth(""), "identitytoken": "s3cret that ran out"}})
    pull(sandbox, host, code=3).says(f"stax login {host}")
    docker_config(sandbox, auths={host: {"auth": auth(""), "identitytoken": IDENTITY_TOKEN}})
    pull(sandbox, host)


def test_an_identity_token_from_a_helper(sandbox, bearer):
    Helper(sandbox, "store", bearer[0], "<token>", IDENTITY_TOKEN)
    docker_config(sandbox, credsStore="store")
    pull(sandbox, bearer[0])


def test_a_registry_token_needs_no_token_service(sandbox, bearer):
    host, tokens = bearer
    docker_config(sandbox, auths={host: {"registrytoken": tokens.sign(["repository:team/lib:pull"])}})
    before = len(tokens.server.requests)
    pull(sandbox, host)
    assert len(tokens.server.requests) == before


def test_a_realm_without_oauth_is_asked_by_get(sandbox, server):
    scripted(server, f'Negotiate, Basic realm=x, BEARER realm="http://{server.host}/token?own=1"',
             lambda header: header == "Bearer t")
    server.on("/token", lambda request: Reply(200, b'{"token": "t"}') if request.method == "GET" else None)
    docker_config(sandbox, auths={server.host: {"auth": auth(), "identitytoken": IDENTITY_TOKEN}})
    pull(sandbox, server.host)
    post, get = [request for request in server.requests if request.path == "/token"]
    assert (post.method, get.headers["Authorization"]) == ("POST", f"Basic {auth()}")
    assert get.query == {"own": ["1"], "scope": ["repository:team/lib:pull"]}


@pytest.mark.parametrize("seconds, refusals", [(3600, 2), (1e-9, 1)], ids=["revoked", "expired"])
def test_a_token_is_renewed(sandbox, server, seconds, refusals):
    """Each token is good for one request. One that is known to have expired is not even tried."""
    spent, refused = {None}, []

    def accepts(header):
        fresh = header not in spent
        spent.add(header) if fresh else refused.append(header)
        return fresh

    scripted(server, f'Bearer realm="http://{server.host}/token"', accepts)
    server.on("/token", lambda _: Reply(
        200, json.dumps({"token": f"t{len(server.requests)}", "expires_in": seconds}).encode()))
    pull(sandbox, server.host)
    assert min(len(refused), 2) == refusals


@pytest.mark.parametrize("entry", [{"auth": auth()}, {"identitytoken": "s3cret"}], ids=["password", "identity"])
def test_a_redirect_from_the_realm_carries_no_secret(sandbox, server, entry):
    docker_config(sandbox, auths={server.host: entry})
    scripted(server, f'Bearer realm="http://{server.host}/token"', lambda _: False)
    with ScriptedServer() as other:
        server.on("/token", Reply(307, headers={"Location": f"http://{other.host}/token"}))
        pull(sandbox, server.host, code=3)
    assert not [request for request in other.requests if request.body or "Authorization" in request.headers]


def test_storage_gets_no_password_even_if_it_asks(sandbox, server):
    scripted(server, "Basic realm=x", lambda header: header == f"Basic {auth()}")
    with ScriptedServer() as storage:
        storage.on(".*", Reply(401, headers={"WWW-Authenticate": f'Bearer realm="http://{storage.host}/token"'}))
        server.on(".*/blobs/.*", Reply(307, headers={"Location": f"http://{storage.host}/blob"}))
        pull(sandbox, server.host, code=3, env=variables(server.host))
    assert {(request.path, request.headers["Authorization"]) for request in storage.requests} == {("/blob", None)}


@pytest.mark.parametrize("challenge", ["Basic realm=x", 'Bearer realm="/token"'])
def test_an_echoed_secret_is_not_quoted(sandbox, server, challenge):
    words = json.dumps({"errors": [{"code": "DENIED", "message": f"{USER} {PASSWORD} {auth()}"}]}).encode()
    server.on(".*", Reply(401, words, {"WWW-Authenticate": challenge}))
    pull(sandbox, server.host, code=3, env=variables(server.host)).says(f"DENIED: {USER} *** ***")


def test_a_login_reaches_stax_under_bazel(bazel, sandbox, basic):
    sandbox.stax("login", basic, "-u", USER, "--password-stdin", stdin=PASSWORD)
    bazel.declare([f"{basic}/team/lib:1"])
    cache = sandbox.project / "cache"
    bazel("build", f"--repo_env=STAX_CACHE_DIR={cache}", "@stax//lib")
    sandbox.stax("logout", basic)
    assert [path.read_text() for path in cache.rglob("lib.h")] == ["// team/lib:1\n"]
