"""Hides how a library was compiled from those who link it."""

# rules_cc has no CcInfo to load in the versions that Bazel 4 can use.
# buildifier: disable=native-cc-info
_CcInfo = CcInfo

def _link_only_impl(ctx):
    library = ctx.attr.library
    return [
        _CcInfo(linking_context = library[_CcInfo].linking_context),
        DefaultInfo(runfiles = library[DefaultInfo].default_runfiles),
    ]

link_only = rule(
    implementation = _link_only_impl,
    doc = "A library and its dependencies, without their headers, include folders and defines.",
    attrs = {"library": attr.label(mandatory = True, providers = [_CcInfo])},
)
