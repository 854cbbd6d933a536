#include "compile/shared_libraries.h"

#include <algorithm>

#include "base/text.h"
#include "compile/portable_usage.h"
#include "inspect/conventions.h"

namespace stax {
namespace {

const Component* component_with_dll(std::span<const Component> components, const std::string& name) {
  const auto found = std::ranges::find_if(components, [&](const Component& component) {
    return to_lower(fs::path(component.dll).filename().native()) == to_lower(name);
  });
  return found == components.end() ? nullptr : &*found;
}

// A DLL passes on none of its private libraries, yet $<TARGET_RUNTIME_DLLS> follows only links.
void link_imported_dlls(const PackageBuild& build, Component& component) {
  const auto add = [&](LinkItem link) {
    const auto is_same = [&](const LinkItem& other) {
      return other.kind == link.kind && other.package == link.package && other.value == link.value &&
             other.role == link.role && other.expression.empty();
    };
    link.visibility.consumers = false;
    if (std::ranges::none_of(component.link, is_same)) component.link.push_back(std::move(link));
  };
  for (const std::string& name : build.format().dynamic_section(build.prefix() / component.dll).needed) {
    if (const Component* own = component_with_dll(build.result.components, name)) add({.value = own->name});
    for (const PrebuiltPackage* dependency : build.dependencies) {
      const Component* other = component_with_dll(dependency->contents.components, name);
      if (other != nullptr && dependency->is_linkable) add(link_to(*dependency, other->name));
    }
  }
}

}  // namespace

void describe_shared_libraries(PackageBuild& build) {
  for (Component& component : build.result.components) {
    component.dll = find_dll({build.prefix(), {}}, component.location, build.toolchain.platform);
    if (!build.toolchain.platform.is_apple() || !is_shared(component)) continue;
    // CMake gives a program a run path only for a library that it knows to be found that way.
    component.cmake_properties["IMPORTED_SONAME"] =
        build.format().dynamic_section(build.prefix() / component.location).own_name;
  }
  for (Component& component : build.result.components) {
    if (!component.dll.empty()) link_imported_dlls(build, component);
  }
}

}  // namespace stax
