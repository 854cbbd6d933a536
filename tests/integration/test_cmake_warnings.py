"""A project with -Werror, and packages that are not clean under its warnings."""

import pytest

from harness.cmake import compiled, config_package, function_files, own_project, printing

STRICT = "-DCMAKE_C_FLAGS=-Wall -Wextra -Werror"
KINDS = ("described", "project", "config", "folder")


def publish_untidy(sandbox, registry):
    """One package of each kind, with an unused variable in its header and in its source."""
    extras = {"project": own_project("project"), "config": config_package("config", "1", 1)}
    for name in KINDS:
        files = extras.get(name, {}) | function_files(name, 1)
        files[f"include/{name}.h"] += f"static inline int in_{name}(void) {{ int idle_{name}; return 1; }}\n"
        files[f"{name}.c"] += "static int unused;\n"
        keys = {"targets": compiled(name)} if name == "described" else {}
        sandbox.publish(registry.ref(f"{name}:1"), files, **keys)


def use_each(cmake):
    return [cmake.program(printing(f"{name}.h", f"in_{name}()"), f"{name}::{name}", name=f"uses_{name}")
            for name in KINDS]


@pytest.mark.usefixtures("build_mode")
def test_packages_are_quiet_by_default_and_the_project_is_not(cmake, sandbox, registry):
    publish_untidy(sandbox, registry)
    sandbox.manifest([registry.ref(f"{name}:1") for name in KINDS])
    cmake.project(*use_each(cmake), call="add_compile_options(-Werror=unused-variable)\nstax_add_packages()")
    cmake.configure(STRICT, "-DCMAKE_COMPILE_WARNING_AS_ERROR=ON")

    assert "warning" not in cmake.build().stdout

    sandbox.write({"uses_project.c": "int main(void) { int mine; }\n"})
    assert "mine" in cmake.build(code=1).stdout


@pytest.mark.usefixtures("build_mode")
def test_system_false_shows_the_warnings_of_headers(cmake, sandbox, registry):
    publish_untidy(sandbox, registry)
    sandbox.manifest([{"ref": registry.ref(f"{name}:1"), "cmake": {"system": False}} for name in KINDS])
    cmake.project(*use_each(cmake))
    cmake.configure(STRICT)

    output = cmake.build("--", "-k0", code=1).stdout

    for name in KINDS:
        assert f"idle_{name}" in output
