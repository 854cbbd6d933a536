"""stax for a WORKSPACE file. See docs/reference/bazel.md."""

load("//bazel/private:hub.bzl", "stax_workspace_hub")

def stax_packages(name, manifest, lock):
    """Declares the repository through which a project reaches its packages.

    Follow it with `load("@<name>//:packages.bzl", "stax_repositories")` and `stax_repositories()`.

    Args:
        name: The repository's name, usually "stax".
        manifest: The label of stax.yaml.
        lock: The label of stax.lock, which must be current.
    """
    stax_workspace_hub(name = name, hub_name = name, manifest = manifest, lock = lock)
