"""stax for a MODULE.bazel file. See docs/reference/bazel.md."""

load("//bazel/private:helper.bzl", "run_stax")
load("//bazel/private:hub.bzl", "PROJECT_ATTRS", "stax_module_hub")
load("//bazel/private:package.bzl", "declare_packages")

def _deciding_use(uses):
    """The root module's use of the extension, else the only one."""
    of_root = [(module, tag) for module, tag in uses if module.is_root]
    if len(of_root) > 1:
        fail("the root module calls stax.packages() {} times. One manifest lists all packages: keep one call.".format(len(of_root)))
    if not of_root and len(uses) != 1:
        fail("\n".join([
            "one lock has to decide, but stax.packages() is called by: {}.".format(
                ", ".join([module.name for module, _ in uses]) or "no module",
            ),
            "Call it in the root module, with a stax.yaml that lists the packages that they all need.",
        ]))
    return (of_root or uses)[0][1]

def _stax_impl(ctx):
    helper = ctx.read(Label("@stax_helper//:path"))
    uses = [(module, tag) for module in ctx.modules for tag in module.tags.packages]
    deciding = _deciding_use(uses)
    stax_module_hub(
        name = "stax",
        bzlmod = True,
        hub_name = "stax",
        manifest = deciding.manifest,
        lock = deciding.lock,
        other_modules = {tag.manifest: module.name for module, tag in uses if tag.manifest != deciding.manifest},
    )

    # The repositories follow from the lock and the manifest alone, so a vendored build needs neither a registry nor a store.
    arguments = ["bazel-repositories", "--name", "stax"]
    files = {"--lock": deciding.lock, "--manifest": deciding.manifest}
    is_used_by_root = any([module.is_root for module in ctx.modules])
    if is_used_by_root:
        files["--module-file"] = Label("@@//:MODULE.bazel")

    # An extension may watch by path only within the workspace.
    if not deciding.lock.workspace_name:
        ctx.watch(ctx.path(deciding.lock).dirname.get_child("stax.local.yaml"))
    for flag, file in files.items():
        ctx.watch(file)
        arguments += [flag, ctx.path(file)]
    listing = json.decode("".join(run_stax(ctx, arguments, helper)))
    imported = listing.pop("imported", [])
    declare_packages(hub = "stax", use_repo = listing["named"].keys(), **listing)

    # `bazel mod tidy` is to keep the packages that the root imports by name, and to add none.
    direct = ["stax"] + [name for name in imported if name in listing["named"]] if is_used_by_root else []
    return ctx.extension_metadata(
        root_module_direct_deps = direct if ctx.root_module_has_non_dev_dependency else [],
        root_module_direct_dev_deps = [] if ctx.root_module_has_non_dev_dependency else direct,
        reproducible = True,
    )

stax = module_extension(
    implementation = _stax_impl,
    environ = ["STAX_PROVIDED"],
    doc = "Gives the locked packages as @stax//<name>, and each as a repository of its name.",
    tag_classes = {"packages": tag_class(attrs = PROJECT_ATTRS)},
)
