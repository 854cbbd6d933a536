"""The rules that a package's own BUILD files use without a load, in every version of Bazel."""

load("@rules_cc//cc:defs.bzl", _cc_binary = "cc_binary", _cc_import = "cc_import", _cc_library = "cc_library", _cc_test = "cc_test")
load(":bazel.bzl", "other_rule")

# A package's warnings are not its consumer's to fix, and many a package makes errors of them.
def _without_warnings(attributes):
    return dict(attributes, copts = (attributes.get("copts") or []) + ["-w"])

def cc_library(**attributes):
    _cc_library(**_without_warnings(attributes))

def cc_binary(**attributes):
    _cc_binary(**_without_warnings(attributes))

cc_import = _cc_import
cc_test = _cc_test

def java_binary(**attributes):
    other_rule("java_binary", **attributes)

def java_library(**attributes):
    other_rule("java_library", **attributes)

def java_test(**attributes):
    other_rule("java_test", **attributes)

def proto_library(**attributes):
    other_rule("proto_library", **attributes)

def py_binary(**attributes):
    other_rule("py_binary", **attributes)

def py_library(**attributes):
    other_rule("py_library", **attributes)

def py_test(**attributes):
    other_rule("py_test", **attributes)

def sh_binary(**attributes):
    other_rule("sh_binary", **attributes)

def sh_library(**attributes):
    other_rule("sh_library", **attributes)

def sh_test(**attributes):
    other_rule("sh_test", **attributes)
