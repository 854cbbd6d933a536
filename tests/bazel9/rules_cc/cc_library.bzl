"""A stand-in for this file of rules_cc."""

load(":defs.bzl", _cc_library = "cc_library")

cc_library = _cc_library
