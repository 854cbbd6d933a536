"""What C and C++ libraries load from bazel_skylib and rules_license, so that they need neither."""

def _with_or_dict(choices):
    return {
        condition: value
        for key, value in choices.items()
        for condition in (key if type(key) == "tuple" else [key])
    }

def _with_or(choices, no_match_error = ""):
    return select(_with_or_dict(choices), no_match_error = no_match_error)

# Each alias stands for the first condition that decides the group, or else for the last.
def _config_setting_group(name, match_any = [], match_all = [], visibility = None):
    if bool(match_any) == bool(match_all):
        fail("give exactly one of match_any and match_all")
    always = "//conditions:default"
    conditions = [condition for condition in match_any or match_all if condition != always]
    if always in match_any or not conditions:
        conditions = [Label(":always")]
    for i, condition in enumerate(conditions[:-1]):
        rest = ":{}/{}".format(name, i + 1)
        native.alias(
            name = "{}/{}".format(name, i),
            actual = select({condition: condition, always: rest} if match_any else {condition: rest, always: condition}),
        )
    native.alias(name = "{}/{}".format(name, len(conditions) - 1), actual = conditions[-1])
    native.alias(name = name, actual = ":{}/0".format(name), visibility = visibility)

selects = struct(config_setting_group = _config_setting_group, with_or = _with_or, with_or_dict = _with_or_dict)

BuildSettingInfo = provider(doc = "The value of a flag or a setting.", fields = ["value"])

def _setting_impl(ctx):
    value = ctx.build_setting_value
    if getattr(ctx.attr, "values", None) and value not in ctx.attr.values:
        fail("{} is '{}', and has to be one of {}".format(ctx.label, value, ctx.attr.values))
    return [BuildSettingInfo(value = value)]

_VALUES = {"values": attr.string_list()}

bool_flag = rule(implementation = _setting_impl, build_setting = config.bool(flag = True))
bool_setting = rule(implementation = _setting_impl, build_setting = config.bool())
int_flag = rule(implementation = _setting_impl, build_setting = config.int(flag = True))
int_setting = rule(implementation = _setting_impl, build_setting = config.int())
string_flag = rule(implementation = _setting_impl, build_setting = config.string(flag = True), attrs = _VALUES)
string_setting = rule(implementation = _setting_impl, build_setting = config.string(), attrs = _VALUES)
string_list_flag = rule(implementation = _setting_impl, build_setting = config.string_list(flag = True))
string_list_setting = rule(implementation = _setting_impl, build_setting = config.string_list())

_OUTPUT = {"is_executable": attr.bool(), "out": attr.output(mandatory = True)}

def _expand_template_impl(ctx):
    ctx.actions.expand_template(
        template = ctx.file.template,
        output = ctx.outputs.out,
        substitutions = ctx.attr.substitutions,
        is_executable = ctx.attr.is_executable,
    )

expand_template = rule(
    implementation = _expand_template_impl,
    attrs = dict(_OUTPUT, substitutions = attr.string_dict(), template = attr.label(allow_single_file = True)),
)

def _copy_file_impl(ctx):
    ctx.actions.symlink(output = ctx.outputs.out, target_file = ctx.file.src)

copy_file = rule(
    implementation = _copy_file_impl,
    attrs = dict(_OUTPUT, allow_symlink = attr.bool(), src = attr.label(allow_single_file = True)),
)

def _write_file_impl(ctx):
    newline = "\r\n" if ctx.attr.newline == "windows" else "\n"
    ctx.actions.write(ctx.outputs.out, newline.join(ctx.attr.content), ctx.attr.is_executable)

write_file = rule(
    implementation = _write_file_impl,
    attrs = dict(_OUTPUT, content = attr.string_list(), newline = attr.string()),
)

# These change nothing that is built. A licence must not apply to itself.
def _declaration(name, visibility = None, **_):
    native.filegroup(name = name, applicable_licenses = [], visibility = visibility)

bzl_library = _declaration
build_test = _declaration
diff_test = _declaration
license = _declaration
license_kind = _declaration
package_info = _declaration
