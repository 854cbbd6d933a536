#include "buildfiles/cmake_project_cache.h"

#include <nlohmann/json.hpp>

#include "base/os.h"

namespace stax {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CMakeTarget, name, type, output_name, export_name, folder, aliases, links, includes,
                                   installed, excluded_from_all, passes_on_options)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CMakeOption, name, default_value, extra_off)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(BuildLookup, kind, name, required, version, alternatives, option, is_worth_naming)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(OptionalPart, option, requirements, programs, is_for_users)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(InstalledHeader, from, to, is_folder)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TargetMention, file, offset)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CMakeProject, folder, name, version, config_packages, pkg_config_modules, namespaces,
                                   targets, options, optional_parts, unmentioned_options, shared_variables, lookups,
                                   downloads, headers, knows_all_headers, common_targets, missing_resources,
                                   missing_folders, asks_git, compiles_outer_sources, sets_parent_scope, read_whole)

namespace {

// One package is seldom read in many ways, and the notes of earlier executables must not pile up.
constexpr std::size_t kMostReadings = 8;

}  // namespace

Json write_cmake_project(const CMakeProject& project) { return project; }

CMakeProject parse_cmake_project(const Json& object) { return object; }

CMakeProject cached_cmake_project(const PackageFiles& files, const CMakeQuery& query, const Store& store) {
  const fs::path in_store = files.root().lexically_relative(store.packages_folder());
  const auto reader = executable_path();
  if (!stays_inside(in_store) || !reader) return read_cmake_project(files, query);

  // CBOR, as a file name need not be UTF-8. Another executable may conclude otherwise.
  const auto bytes_of = [](const Json& value) {
    std::string bytes;
    Json::to_cbor(value, bytes);
    return bytes;
  };
  const Json question{change_stamp(*reader), in_store.string(), query.folder,
                      query.names,           query.options,     query.platform.os};
  const std::string key = Digest::of(bytes_of(question)).hex();
  const fs::path note = store.section(Section::projects) / *in_store.begin();
  Json readings = Json::from_cbor(read_file(note).value_or(""), true, false);
  try {
    if (readings.contains(key)) return parse_cmake_project(readings.at(key));
  } catch (const Json::exception&) {
    // A damaged note is written anew.
  }

  CMakeProject project = read_cmake_project(files, query);
  if (!readings.is_object() || readings.size() >= kMostReadings) readings = Json::object();
  readings[key] = write_cmake_project(project);
  try {
    store.write_note(note, bytes_of(readings));
  } catch (const Error&) {
    // The store may be read-only.
  }
  return project;
}

}  // namespace stax
