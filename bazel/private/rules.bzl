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

def _quoted(text):
    return "'" + text.replace("'", "'\\''") + "'"

def _in_runfiles(ctx, file):
    path = file.short_path
    return path[len("../"):] if path.startswith("../") else ctx.workspace_name + "/" + path

# A package with a BUILD file of its own lies at the top of its repository, and any other in one folder there.
def _root_in_runfiles(ctx, package):
    paths = [_in_runfiles(ctx, file).split("/") for file in package[DefaultInfo].files.to_list()]
    if not paths:
        return "."
    is_at_top = any([len(path) == 2 for path in paths])
    return "/".join(paths[0][:1 if is_at_top else 2])

def _launcher_impl(ctx):
    program = _quoted(_in_runfiles(ctx, ctx.file.program))
    launcher = ctx.actions.declare_file(ctx.label.name + ".sh")
    script = _FIND_RUNFILES.replace("@PROGRAM@", program) + 'set -- "$runfiles"/{} "$@"\n'.format(program)
    for i, package in enumerate(ctx.attr.roots):
        script += 'stax_root_{}="$runfiles"/{}\n'.format(i, _quoted(_root_in_runfiles(ctx, package)))
    script += ctx.attr.exports + 'exec "$@"\n'
    ctx.actions.write(launcher, script, is_executable = True)
    return [DefaultInfo(executable = launcher, runfiles = ctx.runfiles([ctx.file.program] + ctx.files.data + ctx.files.roots))]

launcher = rule(
    implementation = _launcher_impl,
    doc = "Runs a program where it lies among its package's files, so that it finds them without following a link.",
    attrs = {
        "data": attr.label_list(allow_files = True),
        "exports": attr.string(doc = "Shell code to run first. It finds the folder of `roots[N]` in $stax_root_N."),
        "program": attr.label(mandatory = True, allow_single_file = True),
        "roots": attr.label_list(doc = "The `files` of packages."),
    },
    executable = True,
)
