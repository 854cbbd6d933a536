"""TLS, proxies, and the machine's settings for them."""

import os
import shutil
from pathlib import Path

import pytest

from harness import Namespace, closed_port, image, layer, stax_executable
from harness.nginx import Nginx, forward_to
from harness.tls import ELSEWHERE, Authority, TlsRegistry
from harness.tunnel import tunnel_to

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]

LIB = image(layer({"a": "content"}))


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("authority"))


@pytest.fixture(scope="module")
def stranger(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("stranger"))


@pytest.fixture(scope="module")
def secure(tmp_path_factory, authority):
    with TlsRegistry(tmp_path_factory.mktemp("secure"), authority) as server:
        Namespace(server, "t").put("lib:1", LIB)
        yield server


def elsewhere(server):
    return server.host.replace("127.0.0.1", ELSEWHERE)


def trusting(authority, **more):
    return {"plainHttp": False, "caFile": authority.file, **more}


def fetches(sandbox, **env):
    sandbox.stax("build", env=env)
    return (sandbox.installed("lib") / "a").read_text() == "content"


def test_an_unknown_authority_is_refused_and_the_error_names_ca_file(sandbox, secure):
    sandbox.manifest([f"{elsewhere(secure)}/t/lib:1"])
    result = sandbox.stax("build", "--verbose", code=3).says("caFile", elsewhere(secure))
    assert result.stderr.count("no answer") == 1


def test_ca_file_is_relative_to_the_settings_and_serves_push_too(sandbox, secure, authority):
    folder = sandbox.write({"my.yaml": f"registries: {{'{elsewhere(secure)}': {{caFile: ca.pem}}}}"}, sandbox.home)
    shutil.copy(authority.file, folder / "ca.pem")
    sandbox.env["STAX_CONFIG"] = str(folder / "my.yaml")
    sandbox.publish(f"{elsewhere(secure)}/pushed/lib:1", {"a": "content"})
    sandbox.manifest([f"{elsewhere(secure)}/pushed/lib:1"])
    assert fetches(sandbox)


def test_ca_file_counts_only_for_its_host(sandbox, secure, authority):
    sandbox.configure({secure.host: trusting(authority)})
    sandbox.manifest([f"{secure.host}/t/lib:1"])
    assert fetches(sandbox)
    sandbox.manifest([f"{elsewhere(secure)}/t/lib:1"])
    sandbox.stax("build", code=3).says("caFile")


@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "CURL_CA_BUNDLE", "SSL_CERT_DIR"])
def test_ca_file_adds_to_the_roots_that_variables_name(sandbox, secure, authority, stranger, variable):
    roots = shutil.copy(authority.file, sandbox.home)
    sandbox.run("openssl", "rehash", sandbox.home)
    sandbox.configure({elsewhere(secure): trusting(stranger)})
    sandbox.manifest([f"{elsewhere(secure)}/t/lib:1"])
    assert fetches(sandbox, **{variable: sandbox.home if variable == "SSL_CERT_DIR" else roots})


@pytest.mark.uninstrumented  # Sanitizers do not run under strace.
@pytest.mark.parametrize("case, is_loaded", [("as it comes", False), ("a subject twice", True), ("a copy", True)])
def test_debians_bundle_is_loaded_only_if_its_folder_would_not_do(sandbox, secure, authority, case, is_loaded):
    bundle = Path("/etc/ssl/certs/ca-certificates.crt")
    extra = Path(authority.file).read_text()
    if case == "a subject twice":
        extra += min(bundle.parent.glob("*.0")).read_text()
    if case == "a copy":
        sandbox.env["SSL_CERT_FILE"] = shutil.copy(bundle, sandbox.root)
    sandbox.write({"ca.pem": extra}, sandbox.configure({elsewhere(secure): {"caFile": "ca.pem"}}))
    sandbox.manifest([f"{elsewhere(secure)}/t/lib:1"])

    opened = sandbox.run("strace", "-f", "-e", "trace=openat", stax_executable(), "build").stderr
    assert (sandbox.installed("lib") / "a").read_text() == "content"
    assert (opened.count(f'/{bundle.name}"') > 1) == is_loaded  # One read is for the comparison.


def test_a_certificate_for_another_name(sandbox, registry, authority):
    pair = authority.issue("other", "DNS:other.test")
    with Nginx(sandbox.root / "front", forward_to(registry.server.host), pair) as front:
        sandbox.configure({front.host: trusting(authority)})
        sandbox.manifest([f"{front.host}/lib:1"])
        sandbox.stax("build", code=3).says("subject name")
    assert not any("/v2/" in request for request in front.requests())


@pytest.mark.parametrize("source", ["config.yaml", "certs.d"])
def test_a_client_certificate(sandbox, authority, source):
    with TlsRegistry(sandbox.root / "mutual", authority, mutual=True) as server:
        Namespace(server, "t").put("lib:1", LIB)
        host, client = elsewhere(server), authority.client
        sandbox.manifest([f"{host}/t/lib:1"])
        sandbox.stax("build", env={"SSL_CERT_FILE": authority.file}, code=3).says("certFile")
        if source == "config.yaml":
            sandbox.configure({host: trusting(authority, certFile=str(client.certificate), keyFile=str(client.key))})
        else:
            folder = sandbox.write({}, sandbox.home / ".config/containers/certs.d" / host)
            for name, file in {"ca.crt": authority.file, "me.cert": client.certificate, "me.key": client.key}.items():
                shutil.copy(file, folder / name)
        assert fetches(sandbox)


def test_plain_http_only_on_request(sandbox, server):
    server.serve("lib:1", LIB)
    with Nginx(sandbox.root / "front", forward_to(server.host)) as front:
        sandbox.manifest([f"{elsewhere(front)}/lib:1"])
        sandbox.stax("build", code=3).says("plainHttp")
        assert server.requests == []
        sandbox.configure({elsewhere(front): {"plainHttp": True}})
        assert fetches(sandbox)


def test_no_redirect_from_tls_to_plain_http(sandbox, server, authority):
    with Nginx(sandbox.root / "front", f"return 307 http://{server.host}$request_uri;", authority.server) as front:
        sandbox.configure({front.host: trusting(authority)})
        sandbox.manifest([f"{front.host}/lib:1"])
        sandbox.stax("build", code=3).says("plain HTTP")
    assert server.requests == []


def test_http2_and_a_redirect_to_storage_under_the_same_authority(sandbox, registry, authority):
    large = os.urandom(2 << 20)
    blobs = registry.server.folder / "data/docker/registry/v2/blobs/sha256"
    with Nginx(sandbox.root / "storage", f"root {blobs};", authority.server) as storage:
        redirect = f"""location ~ /blobs/sha256:(..)(.*)$ {{
            if ($request_method = HEAD) {{ return 404; }}
            return 307 https://{storage.host}/$1/$1$2/data?signature=secret;
        }}"""
        with Nginx(sandbox.root / "front", redirect + forward_to(registry.server.host), authority.server) as front:
            sandbox.configure({front.host: trusting(authority)})
            sandbox.publish(f"{front.host}/{registry.name}/lib:1", {"large": large})
            sandbox.manifest([f"{front.host}/{registry.name}/lib:1"])
            result = sandbox.stax("build", "--verbose").says(storage.host)
    assert (sandbox.installed("lib") / "large").read_bytes() == large
    assert f"GET /v2/{registry.name}/lib/manifests/1 HTTP/2.0" in front.requests()
    assert any("signature=secret" in request for request in storage.requests())
    assert "secret" not in result.stderr


@pytest.mark.parametrize("variable", ["https_proxy", "HTTPS_PROXY", "all_proxy"])
def test_a_proxy_for_tls(sandbox, secure, authority, variable):
    sandbox.manifest([f"{elsewhere(secure)}/t/lib:1"])
    with tunnel_to(secure.host) as (proxy, targets):
        assert fetches(sandbox, SSL_CERT_FILE=authority.file, **{variable: f"http://{proxy}"})
    assert set(targets) == {elsewhere(secure)}


def test_a_proxy_for_plain_http(sandbox, registry):
    registry.put("lib:1", LIB)
    with closed_port() as closed, Nginx(sandbox.root / "proxy", forward_to(registry.server.host)) as proxy:
        host = closed.replace("127.0.0.1", ELSEWHERE)
        sandbox.configure({host: {"plainHttp": True}})
        sandbox.manifest([f"{host}/{registry.name}/lib:1"])
        assert fetches(sandbox, http_proxy=f"http://{proxy.host}")


def test_no_proxy_and_loopback_go_direct(sandbox, secure, authority):
    sandbox.configure({secure.host: {"plainHttp": False}})
    with closed_port() as proxy:
        sandbox.env |= {"SSL_CERT_FILE": authority.file, "https_proxy": f"http://{proxy}"}
        sandbox.manifest([f"{secure.host}/t/lib:1"])
        assert fetches(sandbox)
        sandbox.manifest([f"{elsewhere(secure)}/t/lib:1"])
        sandbox.stax("build", code=3).says("https_proxy")
        assert fetches(sandbox, NO_PROXY=f"other.test,{ELSEWHERE}")


@pytest.mark.parametrize("form", ["http://me:hunter2@{}", "odd://me:hunter2@{}", "http://me:hunter2@{}x"])
def test_a_proxys_password_is_not_shown(sandbox, secure, form):
    sandbox.manifest([f"{elsewhere(secure)}/t/lib:1"])
    with closed_port() as proxy:
        result = sandbox.stax("build", "--verbose", env={"https_proxy": form.format(proxy)}, code=3)
    assert "hunter2" not in result.says("proxy").stderr


@pytest.mark.parametrize("text, fact", [
    ("registries: {a.test: {cafile: x}}", "caFile"),
    ("registries: {a.test: {caFile: gone.pem}}", "gone.pem"),
    ("registries: {a.test: {caFile: config.yaml}}", "PEM"),
    ("registries: {a.test: {keyFile: x}}", "certFile"),
    ("registries: {a.test: {mirrors: ['http://b.test']}}", "host[:port][/path]"),
    ("registries: {a.test: {mirrors: [nohost/path]}}", "host[:port][/path]"),
    ("registries: {a.test/path: {}}", "host[:port]"),
    ("registries: {a.test: {}, 'a.test:443': {}}", "already"),
    ("network: {stallTimeout: 0}", "from 1"),
])
def test_bad_settings_matter_only_once_a_request_is_due(sandbox, server, text, fact):
    sandbox.write({"config.yaml": text}, sandbox.configure())
    sandbox.manifest([])
    sandbox.stax("build")
    sandbox.manifest([server.serve("lib:1", LIB)])
    sandbox.stax("build", code=1).says("config.yaml:1:", fact)
    assert server.requests == []
