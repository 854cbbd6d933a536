"""The guide "Keep pins current". Its jobs run in fresh clones of a bare repository."""

import json
import shutil
from urllib.parse import parse_qs

import pytest
import yaml

from harness import Executable, Reply
from harness.git import Repository, redirect_git
from harness.guides import Terminal
from harness.manual import follows

pytestmark = pytest.mark.uninstrumented

PLACE = "https://github.com/acme/"
TOKEN = "token-of-the-job"

# It knows of a fork's request from a branch of the same name, and of the one that it was asked to create.
GH = """#!/bin/sh -e
[ "$GH_TOKEN" = {token} ]
cd {folder}
for last; do :; done
case "$1 $2" in
  "pr list") jq --slurp "$last" open-*.json ;;
  "pr create") [ ! -e open-own.json ]; cp "$last" body; echo '{{"number": 7}}' >open-own.json ;;
  "pr edit") [ "$3" = 7 ]; cp "$last" body ;;
  *) exit 1 ;;
esac
"""


class GitHub:
    def __init__(self, sandbox, reader, _server, _remote):
        self.folder = sandbox.root / "github"
        sandbox.write({"gh": Executable(GH.format(token=TOKEN, folder=self.folder)),
                       "open-fork.json": '{"number": 3, "isCrossRepository": true}'}, self.folder)
        self.given = {"PATH": f"{self.folder}:{reader.env['PATH']}", "RUNNER_TEMP": sandbox.root / "tmp"}

    def steps(self, checkout):
        job = yaml.safe_load((checkout / ".github/workflows/update.yml").read_text())["jobs"]["update"]
        secrets = {"${{ secrets.GITHUB_TOKEN }}": TOKEN}
        return [(step["run"], self.given | {name: secrets[value] for name, value in step.get("env", {}).items()})
                for step in job["steps"] if "run" in step]

    def description(self):
        return (self.folder / "body").read_text() if (self.folder / "body").exists() else None


class GitLab:
    def __init__(self, sandbox, _reader, server, remote):
        self.given = {"CI_API_V4_URL": f"http://{server.host}/api/v4", "CI_PROJECT_ID": "5", "UPDATE_TOKEN": TOKEN,
                      "CI_SERVER_FQDN": "gitlab.invalid", "CI_PROJECT_PATH": "acme/app", "CI_DEFAULT_BRANCH": "main",
                      "no_proxy": "127.0.0.1"}
        sandbox.run("git", "config", "--global", f"url.{remote}.insteadOf",
                    f"https://stax:{TOKEN}@gitlab.invalid/acme/app.git")
        self.open = [{"iid": 3, "source_project_id": 9, "target_project_id": 5}]  # from a fork
        self.fields = {}
        server.on("/api/v4/projects/5/merge_requests(/7)?", self.answer)

    def answer(self, request):
        if request.headers["PRIVATE-TOKEN"] != TOKEN:
            return Reply(401)
        if request.method == "GET":
            return Reply(body=json.dumps(self.open).encode())
        if (request.method, request.path.endswith("/7")) != (("PUT", True) if self.fields else ("POST", False)):
            return Reply(409)
        self.fields |= parse_qs(request.body.decode())
        self.open[1:] = [{"iid": 7, "source_project_id": 5, "target_project_id": 5}]
        is_whole = (self.fields["source_branch"], self.fields["target_branch"]) == (["stax-update"], ["main"])
        return Reply(200 if is_whole and "title" in self.fields else 400)

    def steps(self, checkout):
        """GitLab runs all lines in one shell."""
        return [("\n".join(yaml.safe_load((checkout / ".gitlab-ci.yml").read_text())["update"]["script"]), self.given)]

    def description(self):
        return self.fields.get("description", [None])[0]


@pytest.fixture
def libraries(sandbox):
    redirect_git(sandbox, PLACE)
    tags = {"json": "v3.1.0", "zip": "v1.2.0"}
    repositories = {name: Repository(sandbox, name) for name in tags}
    for name, tag in tags.items():
        repositories[name].release(tag, 1)
    sandbox.manifest([{"git": PLACE + name, "rev": tag} for name, tag in tags.items()])
    sandbox.build()
    return repositories


@follows("keep-pins-current")
def test_seeing_what_would_move(sandbox, reader, libraries, guide):
    libraries["json"].release("v4.0.0", 2)
    libraries["zip"].release("v1.2.1", 2)
    record = {"id": "EXAMPLE-1", "summary": "Buffer overflow when reading a header",
              "database_specific": {"severity": "CRITICAL"},
              "affected": [{"package": {"name": PLACE + "zip"}, "versions": ["v1.2.0"]}]}
    sandbox.write({"osv/EXAMPLE-1.json": json.dumps(record)})
    Terminal(reader, sandbox.project).follow(guide)


@pytest.mark.parametrize("host", [GitHub, GitLab])
@follows("keep-pins-current")
def test_the_job_keeps_one_request_current(sandbox, reader, server, libraries, host, guide):
    Terminal(reader, sandbox.project).follow([block for block in guide if block.language == "yaml"])
    app = Repository(sandbox, "app")
    shutil.copytree(sandbox.project, app.folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".stax"))
    app.commit({})
    remote = sandbox.root / "remote.git"
    app.git("clone", "--bare", ".", remote)
    service = host(sandbox, reader, server, remote)

    def git_there(*arguments):
        return sandbox.run("git", *arguments, cwd=remote).stdout

    def run_job(week):
        checkout = sandbox.root / week
        app.git("clone", "--depth=1", remote.as_uri(), checkout)
        for script, variables in service.steps(checkout):
            env = reader.env | variables | {"CI": "true", "STAX_CACHE_DIR": sandbox.root / f"store-{week}"}
            sandbox.run("sh", "-ec", script, cwd=checkout, env=env)

    run_job("quiet")
    assert service.description() is None and git_there("branch", "--list", "stax-update") == ""
    for tag in ("v1.2.1", "v1.3.0"):
        commit = libraries["zip"].release(tag, 2)
        run_job(tag)
        assert f"| `zip` | `v1.2.0` | `{tag}` |" in service.description()
        assert git_there("diff", "--name-only", "main", "stax-update").split() == ["stax.lock", "stax.yaml"]
        assert commit in git_there("show", "stax-update:stax.lock")
        assert git_there("rev-parse", "stax-update^") == git_there("rev-parse", "main")
