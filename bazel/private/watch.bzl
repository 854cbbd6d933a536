"""Makes a repository depend on files, in each version of Bazel."""

def _path_in_repository(label):
    return [part for part in label.package.split("/") if part] + label.name.split("/")

def _root_of(ctx, label):
    root = ctx.path(label)
    for _ in _path_in_repository(label):
        root = root.dirname
    return root

def locate(ctx, label, beside):
    """The path of a file that may be missing, which older Bazels refuse to give for a label.

    Args:
        ctx: The context of a repository rule.
        label: The file.
        beside: The label of a file that exists.

    Returns:
        A path.
    """
    if label.workspace_name != beside.workspace_name:
        return ctx.path(label)
    path = ctx.path("/".join([str(_root_of(ctx, beside))] + _path_in_repository(label)))
    return ctx.path(label) if path.exists else path

def watch(ctx, file, beside):
    """Fetches the repository again when a file changes.

    Before 7.1, Bazel watches only an existing file that it was given as a label.

    Args:
        ctx: The context of a repository rule.
        file: An absolute path. With "/" at its end it stands for the names in a folder, and with "/." for the folder.
        beside: The label of a file in the repository that is likely to hold it.
    """
    if hasattr(ctx, "watch"):
        if str(file).endswith("/"):
            ctx.path(file).readdir(watch = "yes")
        else:
            ctx.watch(file)
        return
    if str(file).endswith(("/", "/.")):
        return
    root = str(_root_of(ctx, beside).realpath) + "/"
    if not str(file).startswith(root) or not ctx.path(file).exists:
        return
    parts = str(file)[len(root):].split("/")
    for depth in reversed(range(len(parts))):
        package = "/".join(parts[:depth])
        if any([ctx.path("{}{}/{}".format(root, package, name)).exists for name in ("BUILD", "BUILD.bazel")]):
            ctx.path(beside.relative("//{}:{}".format(package, "/".join(parts[depth:]))))
            return
