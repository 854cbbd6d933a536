"""A stand-in for this file of rules_cc."""

CcInfo = provider(
    doc = "Each context has the depsets `files` and `flags`.",
    fields = ["compilation_context", "linking_context"],
)
