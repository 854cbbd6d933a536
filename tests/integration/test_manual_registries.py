"""The code blocks of the reference pages on registries, trust and CI."""

import shutil

import pytest

from harness import closed_port, logins, oci
from harness.manual import shown_in, versions
from harness.tls import ELSEWHERE, Authority, TlsRegistry

pytestmark = pytest.mark.uninstrumented


@pytest.fixture
def private_host(reader, tmp_path_factory):
    """Makes the pages' registry one that wants a login, and that has acme/fmt:10.2.1."""
    with logins.htpasswd_registry(tmp_path_factory.mktemp("private")) as server:
        logins.publish_with_login(tmp_path_factory.mktemp("publisher"), server.host, "acme/fmt:10.2.1")
        reader.stand_ins |= {"ghcr.io": server.host, "-u USER": f"-u {logins.USER}",
                             "STAX_USERNAME=ci": f"STAX_USERNAME={logins.USER}"}
        reader.env["TOKEN"] = logins.PASSWORD
        reader.sandbox.manifest([reader.ref("fmt:10.2.1")])
        yield server.host


@shown_in("signatures", commands="openssl genpkey", manifest="trust:")
def test_signing(sandbox, reader, commands, manifest):
    sandbox.write({"fmt/file": ""})
    reader.publish("zlib:1.3.1")
    reader.run(commands)
    reader.save(manifest, "stax.yaml")
    assert versions(sandbox.build()) == {"fmt": "10.2.1", "zlib": "1.3.1"}
    reader.publish("zlib:1.3.2")
    sandbox.stax("build", "--refresh-lock", code=6)


@shown_in("credentials", commands="stax login")
def test_logging_in_and_out(sandbox, reader, private_host, commands):
    log_in, log_out = commands.text.splitlines()
    reader.type(log_in)
    reader.type("stax build")
    reader.type(log_out)
    reader.type("stax build --no-cache", code=3).says(private_host)


@shown_in("registries", settings="registries:")
def test_machine_settings(sandbox, reader, registry, tmp_path_factory, settings):
    authority = Authority(tmp_path_factory.mktemp("authority"))
    folder = sandbox.configure()
    for name, file in (("corp.pem", authority.file), ("me.pem", authority.client.certificate),
                       ("me.key", authority.client.key)):
        shutil.copy(file, folder / name)
    with closed_port() as origin, TlsRegistry(tmp_path_factory.mktemp("corp"), authority, mutual=True) as corp:
        reader.stand_ins |= {"ghcr.io": origin, "cache.example.com": registry.prefix,
                             "registry.corp:5000": corp.host.replace("127.0.0.1", ELSEWHERE),
                             "lab.corp:5000": registry.server.host.replace("127.0.0.1", ELSEWHERE)}
        reader.save(settings, folder / "config.yaml")
        for pushed in ("cache.example.com/ghcr/acme/fmt:1", "registry.corp:5000/sdk:1", "lab.corp:5000/lab:1"):
            sandbox.publish(reader.with_stand_ins(pushed))
        sandbox.manifest(map(reader.with_stand_ins,
                             ["ghcr.io/acme/fmt:1", "registry.corp:5000/sdk:1", "lab.corp:5000/lab:1"]))
        assert list(sandbox.build()) == ["fmt", "sdk", "lab"]


@shown_in("ci", job="STAX_PASSWORD")
def test_a_ci_job(sandbox, reader, private_host, job):
    reader.run(job, code=4).says("stax.lock is missing")
    sandbox.build(env=logins.variables(private_host))
    reader.run(job)
    assert sandbox.installed("fmt").resolve().is_relative_to(sandbox.project / ".cache/stax")


@shown_in("ci", vendor="stax vendor", load="skopeo copy")
def test_a_machine_without_a_network(sandbox, reader, registry, vendor, load):
    reader.publish("fmt:10.2.1", {"built-for": "arm64"}, flags=["--platform", "linux/arm64"])
    sandbox.manifest([reader.ref("fmt:10.2.1")])
    digest = sandbox.build("--platform", "linux/arm64")["fmt"]["digest"]
    outside, inside = vendor.text.splitlines()
    reader.type(outside)
    shutil.rmtree(sandbox.store)
    with registry.recording() as requests:
        reader.type(inside)
    assert requests == [] and (sandbox.installed("fmt") / "built-for").read_text() == "arm64"

    reader.stand_ins["registry.corp"] = registry.ref("inside")
    sandbox.write({"registries.conf": f'[[registry]]\nlocation = "{registry.server.host}"\ninsecure = true\n'},
                  sandbox.home / ".config/containers")
    reader.run(load)
    assert oci.sha256(registry.manifest_bytes("inside/acme/fmt:10.2.1")) == digest
