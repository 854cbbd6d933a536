"""The repository that holds an alias for each target of each package."""

load(":helper.bzl", "find_stax", "run_stax", "workspace_flags")
load(":watch.bzl", "locate", "watch")

PROJECT_ATTRS = {
    "lock": attr.label(mandatory = True, doc = "stax.lock."),
    "manifest": attr.label(mandatory = True, doc = "stax.yaml."),
}

def _hub_impl(ctx):
    manifest = ctx.path(ctx.attr.manifest)
    lock = locate(ctx, ctx.attr.lock, beside = ctx.attr.manifest)
    arguments = ["bazel-hub", "--name", ctx.attr.hub_name, "--manifest", manifest, "--lock", lock]
    arguments += ["--helper", find_stax(ctx), "--out", ctx.path(".")] + workspace_flags(ctx)
    arguments += ["--bazel-version", native.bazel_version or "0"] + (["--bzlmod"] if ctx.attr.bzlmod else [])
    for label, module in ctx.attr.other_modules.items():
        arguments.append("--module={}={}".format(module, ctx.path(label)))
    for file in [manifest, lock] + run_stax(ctx, arguments):
        watch(ctx, file, beside = ctx.attr.manifest)

_DOC = "Checks the lock and lists the packages. It downloads none of their files."

_ATTRS = dict(
    PROJECT_ATTRS,
    bzlmod = attr.bool(),
    hub_name = attr.string(mandatory = True, doc = "The name that labels use, which a canonical one is not."),
    other_modules = attr.label_keyed_string_dict(doc = "The manifests of other modules, with their modules' names."),
)

stax_module_hub = repository_rule(implementation = _hub_impl, doc = _DOC, attrs = _ATTRS)

# Older Bazels cannot watch a lock that is missing. They do notice it appear, if the repository is local.
stax_workspace_hub = repository_rule(
    implementation = _hub_impl,
    doc = _DOC,
    attrs = _ATTRS,
    environ = ["STAX", "STAX_PROVIDED"],
    local = True,
)
