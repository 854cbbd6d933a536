"""A stand-in for the rules of rules_cc. It runs the gcc on PATH."""

load("//cc/common:cc_common.bzl", "cc_common")
load("//cc/common:cc_info.bzl", "CcInfo")

def _expand(ctx, text):
    return ctx.expand_make_variables("option", text, {})

def _words(ctx, texts):
    return [word for text in texts for word in ctx.tokenize(_expand(ctx, text))]

def _with_deps(ctx, name, files, flags):
    others = getattr(cc_common.merge_cc_infos([dep[CcInfo] for dep in ctx.attr.deps]), name)
    return struct(
        files = depset(files, order = "topological", transitive = [others.files]),
        flags = depset(flags, order = "topological", transitive = [others.flags]),
    )

def _run(ctx, command, inputs, output):
    ctx.actions.run(
        executable = command[0],
        arguments = command[1:],
        inputs = inputs,
        outputs = [output],
        use_default_shell_env = True,
    )
    return output

def _is_shared(file):
    return ".so." in file.basename + "."

def _compilation_context(ctx):
    root = ctx.label.workspace_root or "."
    tops = [root, "{}/{}".format(ctx.bin_dir.path, root)]
    folders = [_expand(ctx, folder) for folder in ctx.attr.includes + [ctx.attr.strip_include_prefix] if folder]
    option = "-isystem" if "system_include_paths" in ctx.features else "-I"  # as the real rules do
    flags = ["-iquote" + top for top in tops]
    flags += [option + "/".join([top, ctx.label.package, folder]) for folder in folders for top in tops]
    flags += ["-D" + define for define in _words(ctx, ctx.attr.defines)]
    return _with_deps(ctx, "compilation_context", ctx.files.hdrs + ctx.files.textual_hdrs, flags)

def _compile(ctx, context):
    options = context.flags.to_list() + ["-D" + define for define in _words(ctx, ctx.attr.local_defines)]
    inputs = depset(ctx.files.srcs, transitive = [context.files])
    objects = []
    for source in ctx.files.srcs:
        if source.extension not in ("c", "cc", "cpp", "cxx", "s", "S"):
            continue
        cpp = ctx.fragments.cpp
        flags = options + cpp.copts + (cpp.conlyopts if len(source.extension) == 1 else cpp.cxxopts)
        output = ctx.actions.declare_file("_objs/{}/{}-{}.o".format(ctx.label.name, source.basename, len(objects)))
        command = ["gcc", "-fPIC"] + flags + _words(ctx, ctx.attr.copts) + ["-c", source.path, "-o", output.path]
        objects.append(_run(ctx, command, inputs, output))
    return objects

def _build(ctx, is_linked_whole):
    compiling = _compilation_context(ctx)
    compiled = _compile(ctx, compiling)
    linked = compiled + [file for file in ctx.files.srcs if file.extension == "o"]
    if linked and not is_linked_whole:
        archive = ctx.actions.declare_file("_objs/{}/library.a".format(ctx.label.name))
        linked = [_run(ctx, ["ar", "rcsD", archive.path] + [file.path for file in linked], linked, archive)]
    linked += [file for file in ctx.files.srcs if file.extension == "a" or _is_shared(file)]
    runfiles = ctx.runfiles(ctx.files.data + [file for file in linked if _is_shared(file)])
    return struct(
        compiled = compiled,
        compiling = compiling,
        linked = linked,
        linking = _with_deps(ctx, "linking_context", linked, _words(ctx, ctx.attr.linkopts)),
        runfiles = runfiles.merge_all([other[DefaultInfo].default_runfiles for other in ctx.attr.deps + ctx.attr.data]),
    )

def _cc_library_impl(ctx):
    built = _build(ctx, ctx.attr.alwayslink)
    return [
        CcInfo(compilation_context = built.compiling, linking_context = built.linking),
        DefaultInfo(files = depset(built.linked), runfiles = built.runfiles),
        OutputGroupInfo(compilation_outputs = depset(built.compiled)),
    ]

def _cc_binary_impl(ctx):
    built = _build(ctx, is_linked_whole = True)
    files = built.linking.files.to_list()
    beside_and_around = [ctx.label.name + ".runfiles/_main/", "../" * (ctx.label.package.count("/") + 1)]
    run_paths = [
        "-Wl,-rpath,$ORIGIN/" + start + file.short_path.rpartition("/")[0]
        for file in files
        if _is_shared(file)
        for start in beside_and_around
    ]
    program = ctx.actions.declare_file(ctx.label.name)
    command = ["g++", "-o", program.path] + [file.path for file in files] + built.linking.flags.to_list() + run_paths
    return [DefaultInfo(executable = _run(ctx, command, files, program), runfiles = built.runfiles)]

_ATTRS = (
    {name: attr.label_list(allow_files = True) for name in ("data", "hdrs", "srcs", "textual_hdrs")} |
    {name: attr.string_list() for name in ("copts", "defines", "includes", "linkopts", "local_defines")} |
    {name: attr.bool() for name in ("alwayslink", "linkstatic")} |
    {"deps": attr.label_list(providers = [CcInfo]), "strip_include_prefix": attr.string()}
)

cc_library = rule(implementation = _cc_library_impl, attrs = _ATTRS, fragments = ["cpp"])
cc_binary = rule(implementation = _cc_binary_impl, attrs = _ATTRS, fragments = ["cpp"], executable = True)
cc_toolchain = rule(implementation = lambda _: [cc_common.CcToolchainInfo()])

def _only_declared(name, **_):
    native.filegroup(name = name)

cc_import = _only_declared
cc_test = _only_declared
