#include "edit/reachable_catalog.h"

#include <fmt/core.h>

#include "project/catalogs.h"

namespace stax {

std::optional<Catalog> open_catalog_if_reachable(Project& project, std::string_view consequence) try {
  return open_catalog(project);
} catch (const Error& error) {
  if (error.kind() != ErrorKind::unavailable && error.kind() != ErrorKind::absent) throw;
  project.context().reporter.warning(
      fmt::format("a catalogue cannot be reached, so {}: {}", consequence, error.cause()));
  return std::nullopt;
}

}  // namespace stax
