"""The hub's bazel.bzl, for a Bazel that has these built in."""

cc_info = CcInfo  # buildifier: disable=native-cc-info
common = cc_common  # buildifier: disable=native-cc-common

CURRENT_TOOLCHAIN = "@bazel_tools//tools/cpp:current_cc_toolchain"

def other_rule(kind, **attributes):
    getattr(native, kind)(**attributes)
