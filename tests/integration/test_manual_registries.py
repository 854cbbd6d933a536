"""The code blocks of the reference pages on registries, trust and CI."""

import json
import shutil

import pytest

from harness import Reply, closed_port, logins, oci
from harness.manual import shown_in, versions, without_digests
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


def fails_as_shown(reader, session, code):
    """Types the one command of a block. It must exit with `code`, and print the lines that follow."""
    reader.stand_ins["/home/me/app"] = str(reader.sandbox.project)
    command, _, shown = session.text.removeprefix("$ ").partition("\n")
    result = reader.type(command, code=code)
    assert without_digests(result.stdout + result.stderr) == reader.with_stand_ins(shown)


@shown_in("signatures", commands="openssl genpkey", manifest="trust:", refusal="$ stax update")
def test_signing(sandbox, reader, commands, manifest, refusal):
    sandbox.write({"fmt/file": ""})
    reader.publish("zlib:1.3.1")
    reader.run(commands)
    reader.save(manifest, "stax.yaml")
    assert versions(sandbox.build()) == {"fmt": "10.2.1", "zlib": "1.3.1"}
    reader.publish("zlib:1.3.2")
    fails_as_shown(reader, refusal, code=6)


@shown_in("supply-chain", report="$ stax audit")
def test_an_audit(sandbox, reader, server, report):
    record = {"id": "EXAMPLE-1", "summary": "Buffer overflow when reading a header",
              "severity": [{"type": "CVSS_V3", "score": "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:H/I:H/A:H"}]}
    server.on("/v1/query", Reply(body=json.dumps({"vulns": [record]}).encode()))
    sandbox.env["STAX_OSV_URL"] = f"http://{server.host}"
    reader.publish("fmt:10.2.1")
    reader.publish("zlib:1.3.1", source="https://example.invalid/zlib")
    sandbox.manifest([reader.ref("fmt:10.2.1"), reader.ref("zlib:1.3.1")])
    sandbox.build()
    fails_as_shown(reader, report, code=6)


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


@shown_in("ci", refusal="is stale")
def test_a_stale_lock(sandbox, reader, refusal):
    reader.publish("fmt:10.2.1")
    sandbox.manifest([reader.ref("fmt:10.2.1")])
    sandbox.build()
    sandbox.manifest([reader.ref("fmt:10.2.1"), reader.ref("zlib:1.3.1")])
    fails_as_shown(reader, refusal, code=4)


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
