"""The repository of one package."""

load(":helper.bzl", "run_stax", "workspace_flags")
load(":watch.bzl", "watch")

_CC_INFO = 'load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")\n'

_RULES = """\
load("@rules_stax//bazel/private:link_only.bzl", "link_only_providers")

def _link_only_impl(ctx):
    return link_only_providers(ctx.attr.library, CcInfo)

link_only = rule(implementation = _link_only_impl, attrs = {"library": attr.label(providers = [CcInfo])})
"""

def _package_impl(ctx):
    # Bazel 9 drops the built-in CcInfo, and the rules_cc that older ones can use has none.
    # A build without a version, such as Debian's Bazel 4, is told by what it can do.
    major = native.bazel_version.split(".")[0]
    is_built_in = int(major) < 8 if major.isdigit() else not hasattr(ctx, "watch")
    ctx.file(".stax.bzl", _RULES if is_built_in else _CC_INFO + _RULES, executable = False)

    plan = ctx.path(ctx.attr.plan)
    read = run_stax(ctx, ["bazel-package", "--blueprint", plan, "--out", ctx.path(".")] + workspace_flags(ctx))
    if hasattr(ctx, "watch"):
        for file in [plan] + read:
            watch(ctx, file, beside = ctx.attr.plan)

_ATTRS = {"plan": attr.label(mandatory = True, doc = "The hub's file with all that decides the content.")}

stax_package = repository_rule(
    implementation = _package_impl,
    doc = "A copy of a fetched package. No setting can change its content, so none fetches it again.",
    attrs = _ATTRS,
)

stax_local_package = repository_rule(
    implementation = _package_impl,
    doc = "Links to the files of a package on this machine.",
    attrs = _ATTRS,
    local = True,
)

def declare_packages(hub, fetched = [], local = []):
    """Declares the repositories that the helper has named.

    Args:
        hub: The name of the hub.
        fetched: The names of those for fetched packages.
        local: The names of those for local ones.
    """
    for name in fetched + local:
        declare = stax_local_package if name in local else stax_package
        declare(name = name, plan = "@{}//:.blueprints/{}.json".format(hub, name))
