"""The repository that holds an alias for each target of each package."""

load(":helper.bzl", "run_stax")
load(":watch.bzl", "locate", "watch")

def _stax_hub_impl(ctx):
    manifest = ctx.path(ctx.attr.manifest)
    lock = locate(ctx, ctx.attr.lock, beside = ctx.attr.manifest)
    also_read = run_stax(
        ctx,
        ["bazel-hub", "--name", ctx.attr.hub_name, "--manifest", manifest, "--lock", lock, "--out", ctx.path(".")],
    )
    for file in [manifest, lock] + also_read:
        watch(ctx, file, beside = ctx.attr.manifest)

stax_hub = repository_rule(
    implementation = _stax_hub_impl,
    doc = "Checks the lock and lists the packages. It downloads none of their files.",
    attrs = {
        "hub_name": attr.string(mandatory = True, doc = "The name that labels use, which a canonical one is not."),
        "lock": attr.label(mandatory = True, doc = "stax.lock."),
        "manifest": attr.label(mandatory = True, doc = "stax.yaml."),
    },
    environ = ["STAX"],
)
