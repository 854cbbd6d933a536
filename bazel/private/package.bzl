"""The repository of one package. The hub's packages.bzl declares these."""

load(":helper.bzl", "run_stax")

_ATTRS = {
    "blueprint": attr.string(mandatory = True, doc = "All that decides the repository's content, as stax wrote it."),
    "hub": attr.label(mandatory = True, doc = "A file at the hub's root that never changes."),
}

def _package_impl(ctx):
    hub = ctx.path(ctx.attr.hub).dirname

    # With its patches, a blueprint can be longer than an argument may be.
    blueprint = ctx.path(".blueprint.json")
    ctx.file(blueprint, ctx.attr.blueprint, executable = False)
    run_stax(ctx, ["bazel-package", "--hub", hub, "--blueprint", blueprint, "--out", ctx.path(".")])

stax_package = repository_rule(
    implementation = _package_impl,
    doc = "A copy of a package from a registry. No setting can change its content, so none fetches it again.",
    attrs = _ATTRS,
)

stax_local_package = repository_rule(
    implementation = _package_impl,
    doc = "Links to the files of a package on this machine.",
    attrs = _ATTRS,
    local = True,
)
