#pragma once

#include <string>
#include <vector>

#include "compile/key.h"
#include "compile/record.h"
#include "usage/prebuilt.h"

// A compiled package in the store: an installed tree, with three files that say what it was made from, what its build
// has read, and what it offers.
namespace stax {

inline constexpr const char* kInputsFile = "stax-inputs.txt";
inline constexpr const char* kRecordFile = "stax-record.txt";
// Who takes a result from the build cache has no sources to find them in.
inline constexpr const char* kLicencesFolder = "stax-licenses";

// It holds no name that a project has chosen, and no path of one store. A link item names a dependency by its stable
// name, and the package itself or a default component by nothing. ${root} stands for the result's folder.
struct BuildResult {
  std::vector<Component> components;
  Strings default_components;
  std::vector<Program> programs;
  std::vector<PkgConfigModule> modules;
  std::string version;
  std::vector<LinkItem> cxx_runtime;
  Strings warnings;
  Strings undeclared;  // what `policy.undeclared` is about, each with the line that would declare it
  std::map<std::string, BuildLookup::Kind> missed;  // the libraries that its build has looked for in vain
  bool is_shareable = true;
  std::string interface_hash;  // see interface.h
  Strings implementation;      // the files whose contents are no part of that
};

[[nodiscard]] std::string result_text(BuildResult result, const Places& places);

void write_result_files(const fs::path& folder, const KeyInputs& inputs, const Record& record,
                        const BuildResult& result, const Places& places);
// Throws an Error of kind `integrity` unless the folder holds the result of this key.
[[nodiscard]] BuildResult read_result(const fs::path& folder, const Digest& key, const Places& places);
// Likewise, unless the record is the one that the folder is named by.
[[nodiscard]] Record record_of_result(const fs::path& folder);

[[nodiscard]] fs::path result_folder(const Store& store, const Digest& key, const std::string& record_id);
// The oldest comes first, so that a choice among them stays.
[[nodiscard]] std::vector<fs::path> results_of(const Store& store, const Digest& key);
// Of all results of a package of this name.
[[nodiscard]] std::vector<KeyInputs> stored_inputs(const Store& store, const std::string& package);

// Its components with the project's names and the store's paths. The folders of its dependencies lie in `store_folder`.
[[nodiscard]] std::vector<Component> placed_components(const BuildResult& result, const PackagePlan& package,
                                                       const fs::path& root, const fs::path& store_folder,
                                                       PrebuiltPackages dependencies);

// What the result offers a build tool. `sources` is what the package's files say, and `dependencies` has all below it.
[[nodiscard]] PackageContents contents_of(const BuildResult& result, const PackagePlan& package,
                                          const PackageFiles& files, const PackageContents& sources,
                                          PrebuiltPackages dependencies);

}  // namespace stax
