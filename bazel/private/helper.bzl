"""Finds and runs the stax executable."""

_NO_CMAKE = """the stax executable was not found, and building it takes CMake.
Set STAX to its path, put it on PATH, or on Debian or Ubuntu:
  sudo apt-get install cmake g++"""

# stax ends a stalled download itself, and a large one may take long.
_TIMEOUT_SECONDS = 24 * 60 * 60

def _build(ctx, rules):
    cmake = ctx.which("cmake") or fail(_NO_CMAKE)
    ctx.report_progress("Building the stax helper, once")
    result = ctx.execute([cmake, "-P", "{}/cmake/private/BuildHelper.cmake".format(rules)], timeout = _TIMEOUT_SECONDS)
    if result.return_code != 0:
        fail(result.stderr)
    return ctx.path(result.stdout.splitlines()[-1][len("-- "):])

def find_stax(ctx):
    """The STAX environment variable, else this installation's own, else PATH, else one built from this checkout.

    Args:
        ctx: The context of a repository rule or an extension.

    Returns:
        Its path.
    """
    named = ctx.os.environ.get("STAX")
    if named:
        found = ctx.path(named) if "/" in named else ctx.which(named)
        if not found or not found.exists:
            fail("STAX is '{}', which does not exist. Set it to the absolute path of stax, or unset it.".format(named))
        return found

    # An installation has these rules in <prefix>/share/stax.
    rules = ctx.path(Label("//bazel:BUILD.bazel")).realpath.dirname.dirname
    installed = ctx.path("{}/../../bin/stax".format(rules))
    if rules.dirname.basename == "share" and installed.exists:
        return installed
    return ctx.which("stax") or _build(ctx, rules)

def run_stax(ctx, arguments, helper = None):
    """Runs stax in Bazel's own environment, which carries the credentials and the STAX_* settings.

    Args:
        ctx: The context of a repository rule or an extension.
        arguments: The command and its arguments.
        helper: The executable, if it has been found already.

    Returns:
        The lines that it printed.
    """
    result = ctx.execute([helper or find_stax(ctx)] + arguments, timeout = _TIMEOUT_SECONDS)
    if result.return_code != 0:
        fail("stax exited with {}:\n{}".format(result.return_code, result.stderr))
    if "warning: " in result.stderr:
        print(result.stderr.strip())  # buildifier: disable=print
    return result.stdout.splitlines()

def workspace_flags(ctx):
    """Lets the helper record paths relative to the workspace, so that a vendored repository can move."""
    return ["--workspace", ctx.workspace_root] if hasattr(ctx, "workspace_root") else []

def _stax_helper_impl(ctx):
    helper = find_stax(ctx)
    run_stax(ctx, ["--version"], helper)
    ctx.watch(helper)
    ctx.file("BUILD.bazel", executable = False)
    ctx.file("path", str(helper), executable = False)

stax_helper = repository_rule(
    implementation = _stax_helper_impl,
    doc = """Finds a stax that runs, for the extension.

A server remembers that an extension failed, but tries a repository again, so installing what was missing helps.""",
    environ = ["STAX"],
    local = True,
)
