#include "cmake/output.h"

#include <fmt/core.h>

#include <set>

#include "cmake/own_files.h"
#include "cmake/record.h"
#include "cmake/runtime.h"

namespace stax {
namespace {

// CMake empties the folder of redirects before each configure, and filling it again costs as much as all the targets.
// So that waits until something asks where the folder is, as find_package does each time. That it does is known of
// versions up to 4.3; a later one gets the files at once, or it might take the machine's copy of a package.
constexpr std::string_view kRedirectsOnDemand = R"(function(_stax_write_redirects)
get_property(scripts GLOBAL PROPERTY _stax_redirect_scripts)
set_property(GLOBAL PROPERTY _stax_redirect_scripts "")
foreach(script IN LISTS scripts)
include("${script}")
endforeach()
endfunction()
if(CMAKE_VERSION VERSION_LESS 4.4)
variable_watch(CMAKE_FIND_PACKAGE_REDIRECTS_DIR _stax_write_redirects)
else()
_stax_write_redirects()
endif())";

class CallWriter {
 public:
  explicit CallWriter(const CMakeCall& call) : call_(call) {
    for (const CMakePackage& package : call.packages) {
      plans_.push_back(*package.plan);
      roots_.push_back(package.root);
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
    files_[runtime_file()] = kCMakeRuntime;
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
  [[nodiscard]] bool needs_subfolder() const { return !languages_.empty() || !loads_.str().empty(); }

  void write_package(const CMakePackage& package) {
    const PackagePlan& plan = *package.plan;
    // Where the host has a build of its own, that one gives the tools, and the target's gives all else.
    const bool has_twin = !names_.insert(plan.name).second;
    write_tools(package, plans_, roots_, targets_, files_);
    if (has_twin) return;
    variables_.command("set", {plan.name + "_SOURCE_DIR", list_item(package.root)});
    if (package.added_earlier) return;
    if (!package.unlinkable.empty()) {
      targets_.command("_stax_forbid", {plan.name, package.unlinkable});
      return;
    }
    added_.push_back("--added=" + plan.name);
    add_redirects(package, redirects_);
    if (package.contents.kind == PackageContents::Kind::targets) {
      write_targets(package, targets_, files_);
      languages_.merge(languages_of(package.contents));
    } else {
      write_loader(package, targets_, files_);
      loads_.command("_stax_use_package", {plan.name});
    }
  }

  [[nodiscard]] std::string redirects_script() const {
    CMakeScript script;
    write_redirects(redirects_, script);
    return runtime_loader() + script.str();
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
    script.command("set_property",
                   {"GLOBAL", "APPEND", "PROPERTY", "_stax_redirect_scripts", list_item(redirects_file())});
    script.code(kRedirectsOnDemand);
    if (needs_subfolder()) {
      script.command("add_subdirectory", {list_item(call_.folder), call_.folder / "build"});
    } else {
      script.code(
          fmt::format("cmake_policy(PUSH)\ncmake_policy(VERSION 3.25...4.0)\n{}cmake_policy(POP)", targets_.str()));
    }
    if (!loads_.str().empty()) script.code("_stax_enable_linking_with_cxx()");
    write_own_names(call_.own_names, script);
    script.command(
        "set_property",
        {"GLOBAL", "APPEND", "PROPERTY", "_stax_earlier_calls", list_item("--root=" + call_.root_manifest.string())},
        added_);
    write_watches(call_.inputs, fs::current_path(), script);
    const bool needs_runtime = script.needs_runtime() || targets_.needs_runtime() || loads_.needs_runtime();
    return (needs_runtime ? runtime_loader() : "") + variables_.str() + script.str();
  }

  // Parsing the runtime is a good part of a reconfigure, so it is done at most once, for a script that needs it.
  [[nodiscard]] std::string runtime_loader() const {
    return fmt::format("if(NOT COMMAND _stax_use_package)\ninclude({})\nendif()\n", in_quotes(runtime_file().string()));
  }

  const CMakeCall& call_;
  std::vector<PackagePlan> plans_;
  std::vector<fs::path> roots_;
  GeneratedFiles files_;
  Redirects redirects_;
  CMakeScript variables_;
  CMakeScript targets_;
  CMakeScript loads_;
  std::set<std::string> names_;
  std::set<std::string> languages_;
  Strings added_;
};

}  // namespace

GeneratedFiles cmake_files(const CMakeCall& call) { return CallWriter(call).run(); }

}  // namespace stax
