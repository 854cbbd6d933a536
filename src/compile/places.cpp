#include "compile/places.h"

#include <fmt/core.h>

#include "base/text.h"
#include "listfile/variables.h"

namespace stax {

Places::Places(const Toolchain& toolchain) {
  Strings flagged;
  const auto add_paths = [&](const Strings& flags, Strings& paths) {
    for (const std::string& flag : flags) {
      if (const fs::path path = toolchain.driver->path_in(flag).path; path.is_absolute()) add_unique(paths, {path});
    }
  };
  for (const Strings& flags : {toolchain.c.flags, toolchain.cxx.flags, toolchain.assembler_flags,
                               toolchain.program_link_flags, toolchain.library_link_flags, toolchain.resource_flags})
    add_paths(flags, flagged);
  add_numbered("path", flagged);
  add_numbered("sysroot", toolchain.sysroots());
  add_numbered("root", listfile::list_items(toolchain.path_of("CMAKE_FIND_ROOT_PATH")));
  add_numbered("prefix", toolchain.prefix_path);
  add("<build folder>", toolchain.build_folder);
  add("<project>", toolchain.project_folder);
}

void Places::add(std::string placeholder, const fs::path& path) {
  if (path.is_absolute() && path.has_relative_path())
    places_.push_back({std::move(placeholder), (path / "").lexically_normal().parent_path()});
}

void Places::add_numbered(std::string_view kind, const Strings& paths) {
  for (std::size_t i = 0; i < paths.size(); ++i) add(fmt::format("<{} {}>", kind, i + 1), paths[i]);
}

// The nearest place counts, and of two that are the same the first.
std::string Places::portable(std::string_view path) const {
  const Place* nearest = nullptr;
  for (const Place& place : places_) {
    const bool holds_it =
        path.starts_with(place.path) && (path.size() == place.path.size() || path[place.path.size()] == '/');
    if (holds_it && (nearest == nullptr || place.path.size() > nearest->path.size())) nearest = &place;
  }
  return nearest == nullptr ? std::string(path) : nearest->placeholder + std::string(path.substr(nearest->path.size()));
}

std::string Places::local(std::string_view path) const {
  for (const Place& place : places_) {
    if (path.starts_with(place.placeholder)) return place.path + std::string(path.substr(place.placeholder.size()));
  }
  return std::string(path);
}

Strings Places::placeholders_in(std::string_view text) const {
  Strings placeholders;
  for (const Place& place : places_) {
    if (contains(text, place.path)) placeholders.push_back(place.placeholder);
  }
  return placeholders;
}

std::string_view Places::placeholder_of(std::string_view path) {
  return path.starts_with('<') ? path.substr(0, path.find('>') + 1) : std::string_view();
}

}  // namespace stax
