#include "cmake/output.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "cmake/loader.h"
#include "cmake/offer.h"
#include "cmake/programs.h"
#include "cmake/record.h"
#include "cmake/redirects.h"
#include "cmake/runtime.h"
#include "cmake/shipment.h"

namespace stax {
namespace {

// Parsing the runtime is a good part of a reconfigure, so it is done only for a script that needs it.
constexpr std::string_view kLoadRuntime = "_stax_load_runtime()\n";

bool is_loaded(const CMakePackage& package) {
  return package.contents.kind != PackageContents::Kind::targets && package.unlinkable.empty() &&
         !package.added_earlier;
}

class CallWriter {
 public:
  explicit CallWriter(const CMakeCall& call) : call_(call) {
    for (const CMakePackage& package : call.packages) {
      plans_.push_back(*package.plan);
      roots_.push_back(package.to_run != nullptr ? package.to_run->root : package.root);
    }
  }

  GeneratedFiles run() && {
    for (const CMakePackage& package : call_.packages) {
      try {
        write_package(package);
      } catch (const Error& error) {
        throw error.within("declared at " + package.plan->declared_at);
      }
    }
    for (const std::size_t index : call_.load_order) {
      const CMakePackage& package = call_.packages[index];
      if (is_loaded(package)) loads_.command("_stax_use_package", {package.plan->name});
    }
    files_[runtime_file()] = kCMakeRuntime;
    if (builds_sources_ || call_.loads_packages())
      files_[runtime_file().replace_filename("check.cmake")] = kCMakeCheckHook;
    write_package_places(call_, files_);
    files_[redirects_file()] = redirects_script();
    if (needs_subfolder()) files_[call_.folder / "CMakeLists.txt"] = subfolder_script();
    files_[call_.folder / "packages.cmake"] = caller_script();
    return std::move(files_);
  }

 private:
  [[nodiscard]] fs::path runtime_file() const { return call_.folder.parent_path() / "runtime.cmake"; }
  [[nodiscard]] fs::path redirects_file() const { return call_.folder / "redirects.cmake"; }
  // What gets built is kept apart from the caller's targets. Imported targets can do without a folder, which CMake
  // would have to generate on every configure.
  [[nodiscard]] bool needs_subfolder() const { return builds_sources_ || !loads_.str().empty(); }

  void write_package(const CMakePackage& package) {
    const PackagePlan& plan = *package.plan;
    // Where the host has a build of its own, that one gives the tools, and the target's gives all else.
    const bool has_twin = !names_.insert(plan.name).second;
    if (!package.added_earlier || !package.contents.is_compiled) write_programs(package);
    if (has_twin) return;
    variables_.command("set", {plan.name + "_SOURCE_DIR", list_item(package.sources())});
    if (package.added_earlier) return;
    if (!package.unlinkable.empty()) {
      targets_.command("_stax_forbid", {plan.name, package.unlinkable});
      return;
    }
    added_.push_back(&package);
    if (const ProvidedLibrary* library = plan.provided()) {
      write_provided(package, *library);
    } else if (package.contents.kind == PackageContents::Kind::targets) {
      write_generated_targets(package);
      write_search_paths(offer_of(package), search_, files_);
      languages_.merge(languages_of(package.contents));
      builds_sources_ = builds_sources_ || package.contents.has_sources() ||
                        std::ranges::any_of(package.contents.components,
                                            [](const Component& one) { return !one.cxx_modules.empty(); });
    } else {
      write_loader(package, targets_, files_);
      if (package.contents.kind == PackageContents::Kind::cmake_project) {
        variables_.command("set", {plan.name + "_BINARY_DIR", package.binary_folder});
      }
    }
  }

  // The machine's own CMake package defines the names that people know, and answers each later find_package too.
  void write_provided(const CMakePackage& package, const ProvidedLibrary& library) {
    if (!library.cmake_package.empty())
      targets_.command("_stax_find_provided", {library.cmake_package, library.cmake_folder});
    // Names hold nothing that CMake would read as code.
    targets_.code(fmt::format("if(NOT TARGET {0}::{0})", package.plan->name));
    write_targets(package, targets_, files_);
    targets_.code("endif()");
  }

  void write_programs(const CMakePackage& package) {
    const std::vector<OfferedProgram> programs = programs_of(package, plans_, roots_, files_);
    write_program_targets(package, programs, targets_);
    write_program_paths(package, programs, search_);
    for (const OfferedProgram& program : programs) program_places_ += program.findable.string() + '\n';
  }

  void write_generated_targets(const CMakePackage& package) {
    if (package.variant.configuration.empty() || !package.contents.has_sources())
      return write_targets(package, targets_, files_);
    // CMake keeps the flags of a configuration by folder.
    CMakeScript script;
    script.code(kFolderHead);
    write_configuration(package, script);
    write_targets(package, script, files_);
    files_[package.work_folder / "targets/CMakeLists.txt"] = script.str();
    targets_.command("add_subdirectory", {list_item(package.work_folder / "targets"), package.binary_folder});
  }

  // Packages that were compiled on their own cannot follow what the project sets after the call.
  void watch_settings(CMakeScript& script) const {
    if (call_.lock_file.empty()) return;  // The call is not the project's.
    bool has_binaries = false;
    bool follows_build_type = false;
    for (const CMakePackage* package : added_) {
      const auto is_binary = [](const Component& one) { return !one.location.empty() || !one.objects.empty(); };
      if (!package->contents.is_compiled || std::ranges::none_of(package->contents.components, is_binary)) continue;
      has_binaries = true;
      follows_build_type = follows_build_type || package->variant.configuration.empty();
    }
    if (has_binaries) script.command("_stax_watch_settings", {follows_build_type ? "ON" : "OFF"});
  }

  [[nodiscard]] std::string redirects_script() const {
    CMakeScript script;
    write_redirects(added_, script);
    write_on_demand_answers(call_.later, script);
    return std::string(kLoadRuntime) + script.str();
  }

  // Generated targets come first: they need no order, and packages' own files may look for them.
  [[nodiscard]] std::string subfolder_script() const {
    return fmt::format("{}\n{}{}", kFolderHead, targets_.str(), loads_.str());
  }

  [[nodiscard]] std::string caller_script() const {
    CMakeScript script;
    for (const std::string& language : languages_) {
      script.code(fmt::format("if(NOT CMAKE_{0}_COMPILER_LOADED)\nenable_language({0})\nendif()", language));
    }
    watch_settings(script);
    script.code(search_.str());
    script.code("_stax_take_offers()");
    if (needs_subfolder()) {
      // With a binary folder inside the source folder, CMake's rules for C++ modules would not fit together.
      script.command("add_subdirectory", {list_item(call_.folder), call_.folder.string() + "-build"});
    } else {
      script.code(
          fmt::format("cmake_policy(PUSH)\ncmake_policy(VERSION 3.25...4.0)\n{}cmake_policy(POP)", targets_.str()));
    }
    if (call_.loads_packages()) {
      script.code("_stax_enable_linking_with_cxx()\n_stax_take_offers()");
      script.command("_stax_save_lock", {pending_lock(call_.folder), call_.lock_file});
    }
    write_own_names(call_.own_names, script);
    write_on_demand_watches(call_.later, script);
    Strings flags{list_item("--root=" + call_.root_manifest.string())};
    for (const CMakePackage* package : added_) flags.push_back("--added=" + package->plan->name);
    script.command("set_property", {"GLOBAL", "APPEND", "PROPERTY", "_stax_earlier_calls"}, flags);
    write_watches(call_.inputs, fs::current_path(), script);
    const bool needs_runtime =
        script.needs_runtime() || search_.needs_runtime() || targets_.needs_runtime() || loads_.needs_runtime();
    return fmt::format("{}{}{}{}{}", kCMakePrelude, beginning(), needs_runtime ? kLoadRuntime : "", variables_.str(),
                       script.str());
  }

  [[nodiscard]] std::string beginning() const {
    Strings names;
    std::string places = program_places_;
    for (const CMakePackage* package : added_) {
      for (const std::string& name : package->contents.is_provided ? Strings{} : find_names(*package))
        names.push_back(to_lower(name));
      places += fmt::format("{}\n{}\n", package->root.string(), package->binary_folder.string());
    }
    CMakeScript script;
    if (!call_.library_that_calls.empty()) {
      script.command("set_property", {"GLOBAL", "PROPERTY", "_stax_library_that_calls", call_.library_that_calls});
      script.code(R"(set_property(GLOBAL PROPERTY _stax_folder_that_calls "${CMAKE_CURRENT_SOURCE_DIR}"))");
    }
    script.command("_stax_begin_call", {list_item(call_.folder), Digest::of(places).hex(), join(names, ";")});
    if (call_.denies_downloads) script.command("set_property", {"GLOBAL", "PROPERTY", "_stax_denies_downloads", "ON"});
    return script.str();
  }

  const CMakeCall& call_;
  std::vector<PackagePlan> plans_;
  std::vector<fs::path> roots_;
  GeneratedFiles files_;
  std::vector<const CMakePackage*> added_;
  CMakeScript search_;
  CMakeScript variables_;
  CMakeScript targets_;
  CMakeScript loads_;
  std::string program_places_;
  std::set<std::string> names_;
  std::set<std::string> languages_;
  bool builds_sources_ = false;
};

}  // namespace

bool CMakeCall::loads_packages() const { return std::ranges::any_of(packages, is_loaded); }

GeneratedFiles cmake_files(const CMakeCall& call) { return CallWriter(call).run(); }

}  // namespace stax
