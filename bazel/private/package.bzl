"""The repositories of one package."""

load(":helper.bzl", "run_stax", "workspace_flags")
load(":watch.bzl", "watch")

def _package_impl(ctx):
    plan = ctx.path(ctx.attr.plan)
    read = run_stax(ctx, ["bazel-package", "--blueprint", plan, "--out", ctx.path(".")] + workspace_flags(ctx))
    for file in [plan] + read:
        watch(ctx, file, beside = ctx.attr.plan)

_ATTRS = {"plan": attr.label(mandatory = True, doc = "The hub's file with all that decides the content.")}

stax_package = repository_rule(
    implementation = _package_impl,
    doc = "A copy of a fetched package. Of all settings, only the compiler can change its content.",
    attrs = _ATTRS,
    environ = ["CC"],
)

stax_local_package = repository_rule(
    implementation = _package_impl,
    doc = "Links to the files of a package on this machine.",
    attrs = _ATTRS,
    environ = ["CC"],
    local = True,
)

def _named_impl(ctx):
    files = json.decode(ctx.read(ctx.attr.aliases)) if ctx.attr.aliases else {}
    ctx.file("BUILD.bazel", ctx.attr.build_file, executable = False)
    for path, content in files.items():
        ctx.file(path, content, executable = False)

_stax_named_package = repository_rule(
    implementation = _named_impl,
    doc = "Aliases for the targets of a package, in a repository that has the package's name.",
    attrs = {
        "aliases": attr.label(doc = "Its files, in the package's own repository."),
        "build_file": attr.string(doc = "For a package that has no one repository."),
    },
)

def declare_packages(hub, fetched = [], local = [], named = {}, use_repo = []):
    """Declares the repositories that the helper has named.

    Args:
        hub: The name of the hub.
        fetched: The names of those for fetched packages.
        local: The names of those for local ones.
        named: The one repository, or "", for the name of each package.
        use_repo: Which of these names are to be repositories too.
    """
    for name in fetched + local:
        declare = stax_local_package if name in local else stax_package
        declare(name = name, plan = "@{}//:.blueprints/{}.json".format(hub, name))
    for name in use_repo:
        _stax_named_package(
            name = name,
            aliases = "@{}//:.aliases.json".format(named[name]) if named.get(name) else None,
            build_file = 'alias(name = "{1}", actual = "@{0}//{1}", visibility = ["//visibility:public"])'.format(hub, name),
        )
