"""Finds and runs the stax executable."""

_NOT_FOUND = """the stax executable was not found.
Set STAX to its path or put it on PATH. To install it from a checkout of stax:
  cmake -S . -B build -DBUILD_TESTING=OFF && cmake --build build && cmake --install build"""

# stax ends a stalled download itself, and a large one may take long.
_TIMEOUT_SECONDS = 24 * 60 * 60

def _find(ctx):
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
    return ctx.which("stax") or fail(_NOT_FOUND)

def run_stax(ctx, arguments):
    """Runs stax in Bazel's own environment, which carries the credentials and the STAX_* settings.

    Args:
        ctx: The context of a repository rule.
        arguments: The command and its arguments.

    Returns:
        The lines that it printed.
    """
    result = ctx.execute([_find(ctx)] + arguments, timeout = _TIMEOUT_SECONDS)
    if result.return_code != 0:
        fail("stax exited with {}:\n{}".format(result.return_code, result.stderr))
    if "warning: " in result.stderr:
        print(result.stderr.strip())  # buildifier: disable=print
    return result.stdout.splitlines()
