"""What the BUILD files that stax writes need beside cc_library."""

load("@rules_cc//cc:defs.bzl", "cc_library")
load("@rules_stax//bazel/private:rules.bzl", "unavailable")  # buildifier: disable=bzl-visibility
load(":bazel.bzl", "CURRENT_TOOLCHAIN", "cc_info", "common")

def _link_only_impl(ctx):
    return [
        cc_info(linking_context = ctx.attr.library[cc_info].linking_context),
        DefaultInfo(runfiles = ctx.attr.library[DefaultInfo].default_runfiles),
    ]

link_only = rule(
    implementation = _link_only_impl,
    doc = "A library and its dependencies, without their headers, include folders and defines.",
    attrs = {"library": attr.label(providers = [cc_info])},
    provides = [cc_info],
)

def _objects_impl(ctx):
    links = []
    for library in ctx.attr.libraries:
        for file in library[OutputGroupInfo].compilation_outputs.to_list():
            if file.extension != "o":
                continue

            # Bazel would leave a file that ends in .pic.o out of an optimised program.
            link = ctx.actions.declare_file("{}/{}-{}.o".format(ctx.label.name, len(links), file.basename.split(".")[0]))
            ctx.actions.symlink(output = link, target_file = file)
            links.append(link)
    return [DefaultInfo(files = depset(links))]

objects = rule(
    implementation = _objects_impl,
    doc = "The object files of libraries, for the `srcs` of another.",
    attrs = {"libraries": attr.label_list(providers = [cc_info])},
)

_DRAFTS = {"0x": "11", "1x": "11", "1y": "14", "1z": "17", "2a": "20", "2b": "23", "2c": "26", "2x": "23", "2y": "29", "9x": "99"}

def _age(standard):
    year = _DRAFTS.get(standard, standard)
    return (int(year) + 20) % 100 if year.isdigit() else -1

def _standard_of_the_build(ctx, is_cxx):
    toolchain = ctx.attr._toolchain[common.CcToolchainInfo]
    features = common.configure_features(ctx = ctx, cc_toolchain = toolchain, requested_features = ctx.features)
    cpp = ctx.fragments.cpp
    flags = common.get_memory_inefficient_command_line(
        feature_configuration = features,
        action_name = "c++-compile" if is_cxx else "c-compile",
        variables = common.create_compile_variables(
            cc_toolchain = toolchain,
            feature_configuration = features,
            user_compile_flags = cpp.copts + (cpp.cxxopts if is_cxx else cpp.conlyopts),
        ),
    )
    named = [flag[-2:] for flag in flags if flag.startswith(("-std=", "--std=")) and ("++" in flag) == is_cxx]
    by_user = [flag for flag in cpp.copts + cpp.cxxopts if flag.startswith(("-std=", "--std="))]
    return named[-1:] + ([] if by_user else [ctx.attr.fallback])

def _language_standard_impl(ctx):
    is_cxx = "++" in ctx.attr.flag
    newest = sorted([ctx.attr.least] + _standard_of_the_build(ctx, is_cxx), key = _age)[-1]

    # More compilers know these by the names of their drafts.
    spelt = {"23": "2b" if is_cxx else "2x", "26": "2c"}.get(newest, newest)
    return [platform_common.TemplateVariableInfo({"STANDARD": ctx.attr.flag + spelt if spelt else ""})]

language_standard = rule(
    implementation = _language_standard_impl,
    doc = "Sets $(STANDARD) to the flag for the build's standard, or for the package's if that is newer.",
    attrs = {
        "fallback": attr.string(doc = "The least standard where the build's options name none."),
        "flag": attr.string(doc = "Without its year."),
        "least": attr.string(),
        "_toolchain": attr.label(default = CURRENT_TOOLCHAIN),
    },
    fragments = ["cpp"],
)

def _exports_impl(ctx):
    return [
        common.merge_cc_infos(direct_cc_infos = [library[cc_info] for library in ctx.attr.libraries]),
        DefaultInfo(runfiles = ctx.runfiles(transitive_files = depset(transitive = [
            library[DefaultInfo].default_runfiles.files
            for library in ctx.attr.libraries
        ]))),
    ]

_exports = rule(
    implementation = _exports_impl,
    doc = "Several libraries as one. Unlike with `deps`, layering_check lets its users include their headers.",
    attrs = {"libraries": attr.label_list(providers = [cc_info])},
    provides = [cc_info],
)

def default_target(name, namesakes, libraries, includes, reason):
    """The default target of a package that has BUILD files. Only Bazel knows which targets their macros declare.

    Args:
        name: Its name.
        namesakes: The first of these that exists is the default, unless it is a program and there are libraries.
        libraries: Else these are, together.
        includes: What they need for an #include in angle brackets.
        reason: Why there is none, if there is neither.
    """
    public = ["//visibility:public"]
    found = [rule for rule in [native.existing_rule(namesake) for namesake in namesakes] if rule]
    if found and not (libraries and found[0]["kind"] == "cc_binary"):
        native.alias(name = name, actual = ":" + found[0]["name"], visibility = public)
    elif libraries:
        cc_library(name = name + "-includes", includes = includes)
        _exports(name = name, libraries = libraries + [name + "-includes"], visibility = public)
    else:
        unavailable(name = name, reason = reason, tags = ["manual"], visibility = public)

def offer_targets(name, targets):
    """Declares an alias in the hub for each of a package's targets whose name is still free.

    Args:
        name: The package's repository.
        targets: The label within it for each name.
    """
    for alias, label in targets.items():
        if not native.existing_rule(alias):
            native.alias(name = alias, actual = "@{}//{}".format(name, label), visibility = ["//visibility:public"])
