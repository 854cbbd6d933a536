"""stax login and stax logout."""

import json
import os
import pty
import subprocess
import termios

import pytest

from harness import Reply, closed_port, stax_executable
from harness.logins import PASSWORD, USER, Helper, auth, docker_config, htpasswd_registry, token_registry

pytestmark = pytest.mark.sanitized


@pytest.fixture(scope="module", params=["basic", "bearer"])
def host(request, tmp_path_factory):
    if request.param == "basic":
        with htpasswd_registry(tmp_path_factory.mktemp("basic")) as registry:
            yield registry.host
    else:
        with token_registry(tmp_path_factory.mktemp("bearer")) as (registry, _):
            yield registry.host


def login(sandbox, host, password=PASSWORD, user=USER, **options):
    result = sandbox.stax("login", host, "-u", user, "--password-stdin", "--verbose", stdin=password + "\n", **options)
    assert not [secret for secret in ("s3cret", auth()) if secret in result.stdout + result.stderr]
    return result


def test_login_push_and_logout(sandbox, host):
    file = sandbox.home / ".docker/config.json"
    login(sandbox, f"https://{host}/").says(file)
    assert (file.stat().st_mode & 0o777, file.parent.stat().st_mode & 0o777) == (0o600, 0o700)
    sandbox.publish(f"{host}/lib:1")
    sandbox.run("skopeo", "inspect", "--raw", "--tls-verify=false", f"docker://{host}/lib:1")

    sandbox.stax("logout", host).says("Logged out")
    sandbox.stax("push", f"{host}/lib:2", sandbox.write({"a": ""}), code=3).says(f"stax login {host}")
    sandbox.stax("logout", host).says("No login")


def test_the_rest_of_the_file_stays(sandbox, host):
    others = {"other.invalid": {"auth": "not even base64", "email": "x"}}
    file = docker_config(sandbox, auths=others | {f"http://{host}": {"identitytoken": "old"}}, plugins={"a": [1]})
    file.chmod(0o644)
    login(sandbox, host)
    assert json.loads(file.read_text()) == {"auths": others | {host: {"auth": auth()}}, "plugins": {"a": [1]}}
    assert file.stat().st_mode & 0o777 == 0o600
    sandbox.stax("logout", host)
    assert json.loads(file.read_text()) == {"auths": others, "plugins": {"a": [1]}}


def test_a_wrong_password_is_not_saved(sandbox, host):
    file = docker_config(sandbox, auths={host: {"auth": auth()}})
    before = file.read_bytes()
    login(sandbox, host, "s3cret but wrong", code=3).says(host, "nothing was saved")
    assert file.read_bytes() == before


def test_a_broken_file_is_left_alone(sandbox, host):
    file = docker_config(sandbox)
    file.write_text('{"auths": "s3cret')
    login(sandbox, host, code=1).says(file)
    sandbox.stax("logout", host, code=1).says(file)
    assert file.read_text() == '{"auths": "s3cret'


def test_a_helper_keeps_the_secret(sandbox, host):
    store = Helper(sandbox, "store")
    file = docker_config(sandbox, credsStore="store")
    login(sandbox, host).says("docker-credential-store")
    assert store.entries() == {host: {"ServerURL": host, "Username": USER, "Secret": PASSWORD}}
    assert store.calls() == ["store"]
    assert json.loads(file.read_text()) == {"credsStore": "store", "auths": {host: {}}}
    sandbox.stax("logout", host)
    assert store.entries() == {}


def test_logout_warns_of_credentials_that_remain(sandbox, server):
    entries = json.dumps({"auths": {server.host: {"auth": auth()}}})
    sandbox.write({"containers/auth.json": entries}, sandbox.env["XDG_RUNTIME_DIR"])
    sandbox.stax("logout", server.host).says("still has credentials")


@pytest.mark.parametrize("typed, code", [(PASSWORD + "\n", 0), ("s3cret\x03", 130)], ids=["entered", "interrupted"])
def test_the_prompt_does_not_echo(sandbox, host, typed, code):
    keyboard, terminal = pty.openpty()
    with subprocess.Popen([stax_executable(), "login", host], env=sandbox.env, stdin=terminal,
                          stderr=subprocess.PIPE) as process:
        for prompt, answer in (("Username: ", USER + "\n"), ("Password: ", typed)):
            assert process.stderr.read(len(prompt)).decode() == prompt
            os.write(keyboard, answer.encode())
        assert process.wait() == code
    echoed = os.read(keyboard, 1000).decode()
    assert USER in echoed and "s3cret" not in echoed
    assert termios.tcgetattr(terminal)[3] & termios.ECHO
    assert (sandbox.home / ".docker").exists() == (code == 0)
    os.close(keyboard)
    os.close(terminal)


def test_bad_input_saves_nothing(sandbox, server):
    sandbox.stax("login", server.host, "-u", USER, code=1).says("--password-stdin")
    login(sandbox, server.host, "", code=1).says("password")
    login(sandbox, server.host, "s3cret\nmore", code=1).says("one line")
    login(sandbox, server.host, user="a:b", code=1).says("user name")
    login(sandbox, f"{USER}:s3cret@{server.host}", code=1).says("HOST")
    assert server.requests == []
    login(sandbox, server.host, code=3).says("OCI registry")
    with closed_port() as nobody:
        login(sandbox, nobody, code=3).says(nobody)
    assert not (sandbox.home / ".docker").exists()


def test_a_registry_that_asks_for_no_login(sandbox, server):
    server.on("/v2/", Reply(200, b"{}"))
    login(sandbox, server.host).says("could not check")
    assert [request.headers["Authorization"] for request in server.requests] == [None]
