"""The rules that the BUILD files from stax use."""

def _unavailable_impl(ctx):
    fail("\n" + ctx.attr.reason)

unavailable = rule(
    implementation = _unavailable_impl,
    doc = "Stands for a target that cannot be used, and says why when something tries to.",
    attrs = {"reason": attr.string(mandatory = True)},
)

def refuse(name, reason):
    """Makes every target of the calling BUILD file fail, whatever its name.

    Args:
        name: The package's name.
        reason: Why.
    """
    fail("\ncannot use {}: {}".format(name, reason))

# A program has no fixed place for its runfiles: beside it as a tool, around it as another's data.
_FIND_RUNFILES = """\
#!/bin/sh
for runfiles in "$0.runfiles" "${RUNFILES_DIR:-.}" "${0%.runfiles/*}.runfiles" ..; do
  [ -e "$runfiles"/@PROGRAM@ ] && break
done
runfiles=$(CDPATH= cd -- "$runfiles" && pwd)
"""

def _in_runfiles(ctx, file):
    path = file.short_path
    path = path[len("../"):] if path.startswith("../") else ctx.workspace_name + "/" + path
    return "'" + path.replace("'", "'\\''") + "'"

def _launcher_impl(ctx):
    program = _in_runfiles(ctx, ctx.file.program)
    launcher = ctx.actions.declare_file(ctx.label.name + ".sh")
    script = _FIND_RUNFILES.replace("@PROGRAM@", program) + 'exec "$runfiles"/{} "$@"\n'.format(program)
    ctx.actions.write(launcher, script, is_executable = True)
    return [DefaultInfo(executable = launcher, runfiles = ctx.runfiles([ctx.file.program] + ctx.files.data))]

launcher = rule(
    implementation = _launcher_impl,
    doc = "Runs a program where it lies among its package's files, so that it finds them without following a link.",
    attrs = {
        "data": attr.label_list(allow_files = True),
        "program": attr.label(mandatory = True, allow_single_file = True),
    },
    executable = True,
)
