"""Hides how a library was compiled from those who link it."""

def link_only_providers(library, cc_info):
    """A library and its dependencies, without their headers, include folders and defines.

    Args:
        library: The target.
        cc_info: CcInfo, which each version of Bazel has in another place.

    Returns:
        The providers of a rule.
    """
    return [
        cc_info(linking_context = library[cc_info].linking_context),
        DefaultInfo(runfiles = library[DefaultInfo].default_runfiles),
    ]
