"""The hub's bazel.bzl, for Bazel 9 and later."""

load("@rules_cc//cc/common:cc_common.bzl", "cc_common")
load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")
load("@rules_stax//bazel/private:rules.bzl", "unavailable")  # buildifier: disable=bzl-visibility

cc_info = CcInfo
common = cc_common

CURRENT_TOOLCHAIN = "@rules_cc//cc:current_cc_toolchain"

def other_rule(kind, name, visibility = None, **_):
    unavailable(
        name = name,
        reason = "its BUILD file does not load {}, which this Bazel does not have built in".format(kind),
        tags = ["manual"],
        visibility = visibility,
    )
