"""A stand-in for this file of rules_cc. Its toolchain adds no flags."""

load(":cc_info.bzl", "CcInfo")

CcToolchainInfo = provider(doc = "Marks the toolchain.", fields = [])

def _merged(infos, name):
    contexts = [getattr(info, name) for info in infos if hasattr(info, name)]
    return struct(
        files = depset(order = "topological", transitive = [context.files for context in contexts]),
        flags = depset(order = "topological", transitive = [context.flags for context in contexts]),
    )

def _merge_cc_infos(direct_cc_infos):
    return CcInfo(
        compilation_context = _merged(direct_cc_infos, "compilation_context"),
        linking_context = _merged(direct_cc_infos, "linking_context"),
    )

cc_common = struct(
    CcToolchainInfo = CcToolchainInfo,
    configure_features = lambda **_: None,
    create_compile_variables = lambda user_compile_flags, **_: user_compile_flags,
    get_memory_inefficient_command_line = lambda variables, **_: variables,
    merge_cc_infos = _merge_cc_infos,
)
