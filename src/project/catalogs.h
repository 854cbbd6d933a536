#pragma once

#include <optional>
#include <span>
#include <string>

#include "buildfiles/cmake_project.h"
#include "catalog/catalog.h"
#include "project/project.h"

// Only edits, searches and hints read a catalogue. No build depends on one.
namespace stax {

inline constexpr std::string_view kCatalogPrefix = "catalog:";

// Those of the root's manifest, those of config.yaml, and the built-in one. It fetches what is no folder.
[[nodiscard]] Catalog open_catalog(Project& project);

// Whether a name without a host is meant for a registry, a layout or a mirror that the user has chosen.
[[nodiscard]] bool has_own_place_for_names(const Project& project);
// What `catalog:NAME` asks for. Nothing if the text lacks that prefix.
[[nodiscard]] std::optional<RowRequest> prefixed_request(const std::string& text);
// What to type after `stax add` to get the row in this project.
[[nodiscard]] std::string argument_for(const Row& row, const Project& project);

// The library that a build file asks for. Null if no row is called so.
[[nodiscard]] const Row* row_for(const BuildLookup& lookup, const Catalog& catalog);
// Those that put the row's library on this machine, as far as it knows them.
[[nodiscard]] Strings install_commands(const Row& row);
// Such as "run `stax add libogg`". It is empty if the catalogue has none of them.
[[nodiscard]] std::string how_to_get(std::span<const BuildLookup> lookups, const Catalog& catalog,
                                     const Project& project);

}  // namespace stax
