#include "bazel/translator.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/process.h"
#include "base/text.h"
#include "bazel/build_tree.h"
#include "bazel/compile_groups.h"
#include "compile/cmake_install.h"
#include "compile/cmake_run.h"
#include "compile/cmake_targets.h"
#include "compile/cmake_usage.h"
#include "compile/collect.h"
#include "compile/flags.h"
#include "compile/machine_use.h"
#include "inspect/build_files.h"
#include "buildfiles/install_rules.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

// Its number is to be raised when the same inputs come to give another translation.
constexpr std::string_view kTranslationFormat = "Bazel rules 1";

// Ninja's name for all that has to exist before the target's sources are compiled.
std::string before_compiling(const BuildTarget& target) { return "cmake_object_order_depends_target_" + target.name; }

// The first thing of the machine that it links, or passes on. Empty if there is none.
std::string machine_file_of(const Target& target) {
  for (const std::string& flag : target.linker_flags) {
    const bool is_library = flag.starts_with("-l") && !is_toolchain_library(flag.substr(2));
    if (is_library) return "the library " + flag.substr(2);
    if (flag.starts_with('/')) return flag;
  }
  for (const std::string& option : target.c_options) {
    if (option.starts_with("-isystem/")) return path_in_flag(option);
  }
  return {};
}

class ProjectTranslator {
 public:
  explicit ProjectTranslator(PackageBuild& build)
      : build_(build),
        report_(build),
        install_code_(pass_over_missing_binaries(build)),
        choice_(build, report_, install_code_),
        model_(read_codemodel(build.binary())),
        groups_(build) {
    for (const BuildTarget& target : report_.targets) {
      for (const fs::path object : report_.own.at(target.name).items("OBJECTS"))
        object_libraries_.emplace(object.lexically_normal(), &target);
    }
  }

  void run() {
    refuse_headers_without_their_code();
    const std::size_t offered = choice_.libraries.size();
    choose_private_libraries();
    generate_files();
    install_headers();
    describe_cmake_targets(build_, report_, choice_);
    UsageReader usage(build_, report_, choice_);
    for (std::size_t i = 0; i < choice_.libraries.size(); ++i) {
      Target& target = *std::ranges::find(targets(), choice_.libraries[i]->name, &Target::name);
      target.exported = i < offered;
      translate(*choice_.libraries[i], usage, target);
    }
    for (const Program& program : std::exchange(build_.result.programs, {})) {
      const bool is_name_taken = program.name == build_.plan.published_name;
      Target target{.name = is_name_taken ? program.name + "-program" : program.name};
      translate(*report_.find(program.name), usage, target);
      targets().push_back(std::move(target));
    }
    collect_files();
    translation_.write(build_.prefix());
  }

 private:
  [[nodiscard]] std::vector<Target>& targets() { return build_.result.targets; }

  void refuse_headers_without_their_code() const {
    if (!choice_.libraries.empty() || !choice_.programs.empty()) return;
    if (find_sources(PackageFiles(build_.plan.root_within(build_.tree), {})).empty()) return;
    throw Error(ErrorKind::unusable,
                fmt::format("the CMake project of {} makes no library of its sources\n  declared at {}",
                            build_.plan.name, build_.plan.declared_at),
                fmt::format("an option may turn one on; `stax inspect {}` lists them", build_.plan.name));
  }

  // With the object libraries whose objects it holds. Those that it hands to its users count too.
  [[nodiscard]] std::vector<const BuildTarget*> parts_of(const BuildTarget& target) const {
    const bool is_default = std::ranges::count(choice_.defaults, target.name) > 0;
    const auto listed = model_.find(target.name);
    std::vector<const BuildTarget*> parts;
    Strings objects = report_.own.at(target.name).items("INTERFACE_SOURCES");
    if (listed != model_.end() && (target.type != BuildTarget::Type::object_library || is_default)) {
      parts.push_back(&target);
      append(objects, listed->second.objects);
    }
    for (const fs::path object : objects) {
      const auto library = object_libraries_.find(object.lexically_normal());
      if (library != object_libraries_.end() && std::ranges::count(parts, library->second) == 0)
        parts.push_back(library->second);
    }
    return parts;
  }

  // Every library becomes a static one, so its users link what it links for itself.
  void choose_private_libraries() {
    const auto add_links_of = [&](const BuildTarget& user) {
      std::vector<const BuildTarget*> parts = parts_of(user);
      parts.push_back(&user);
      for (const BuildTarget* part : parts) {
        for (const std::string& name : part->links) {
          const BuildTarget* linked = report_.find(name);
          const bool is_library =
              linked != nullptr && (linked->is_library() || linked->type == BuildTarget::Type::object_library);
          if (is_library && std::ranges::count(choice_.libraries, &choice_.in_place_of(*linked)) == 0)
            choice_.libraries.push_back(&choice_.in_place_of(*linked));
        }
      }
    };
    // No program is worth more than the libraries, which would fail with it.
    std::erase_if(choice_.programs, [&](const BuildTarget* program) {
      return !program->is_linkable || !build_.succeeds({build_.ninja(), before_compiling(*program)});
    });
    for (const BuildTarget* program : choice_.programs) add_links_of(*program);
    // It grows meanwhile.
    for (std::size_t next = 0; next < choice_.libraries.size();) add_links_of(*choice_.libraries[next++]);
  }

  [[nodiscard]] bool is_custom_target(const std::string& name) const {
    const auto found = report_.own.find(name);
    return found != report_.own.end() && found->second.text("TYPE") == "UTILITY";
  }

  [[nodiscard]] bool installs_missing_header() const {
    return std::ranges::any_of(split(install_code_, '"'), [&](std::string_view path) {
      return is_header(path) && lies_in(path, build_.binary()) && !fs::exists(path);
    });
  }

  void generate_files() {
    Strings goals;
    for (const BuildTarget* library : choice_.libraries) {
      for (const BuildTarget* part : parts_of(*library)) {
        if (!model_.at(part->name).groups.empty()) add_unique(goals, {before_compiling(*part)});
      }
      for (const std::string& name : report_.own.at(library->name).items("MANUALLY_ADDED_DEPENDENCIES")) {
        if (is_custom_target(name)) add_unique(goals, {name});
      }
    }
    if (!goals.empty()) compile_with_cmake(build_, goals);
    // These may need the libraries themselves, so they run only if they must.
    goals = choice_.to_compile;
    std::erase_if(goals, [&](const std::string& name) { return !is_custom_target(name); });
    if (!goals.empty() && installs_missing_header()) compile_with_cmake(build_, goals);
  }

  // If its rules cannot do without the binaries, users get the include folders of its build.
  void install_headers() {
    pass_over_missing_files(build_);
    if (installs(build_)) return;
    remove_tree(build_.prefix());
    create_folders(build_.prefix());
  }

  void translate(const BuildTarget& from, UsageReader& usage, Target& target) {
    TranslatedTarget& code = translation_.targets[target.name];
    code.is_program = from.type == BuildTarget::Type::program;
    // Its authors count on all of it being loaded.
    code.always_link = from.type == BuildTarget::Type::shared_library;
    for (const BuildTarget* part : parts_of(from)) {
      const Target own = usage.own_links(*part);
      for (const Link& link : own.links) link_privately(link, target);
      add_unique(target.linker_flags, own.linker_flags);
      add_unique(target.bundled_libraries, own.bundled_libraries);
      for (const CodemodelGroup& group : model_.at(part->name).groups) {
        for (const PrebuiltPackage* dependency : groups_.add(group, code)) searched_[target.name].insert(dependency);
      }
      for (const std::string& object : model_.at(part->name).objects) {
        if (!object_libraries_.contains(object)) code.objects.push_back(collect_file(build_, object));
      }
    }
    if (code.takes.empty() && build_.exposure == Exposure::nothing) code.takes = machine_file_of(target);
  }

  static void link_privately(Link link, Target& target) {
    link.visibility = {.consumers = false};
    const auto is_the_same = [&](const Link& other) {
      return other.package == link.package && other.target == link.target;
    };
    const bool is_itself = link.package.empty() && link.target == target.name;
    if (!is_itself && std::ranges::none_of(target.links, is_the_same)) target.links.push_back(std::move(link));
  }

  // Whether its sources get the dependency's headers by way of its links.
  [[nodiscard]] bool sees(const Target& target, const PrebuiltPackage& dependency) {
    std::vector<const Target*> reached{&target};
    for (std::size_t i = 0; i < reached.size(); ++i) {
      for (const Link& link : reached[i]->links) {
        if (i > 0 && !link.visibility.consumers) continue;
        if (link.package == dependency.key.hex()) return true;
        const auto own = std::ranges::find(targets(), link.target, &Target::name);
        if (link.package.empty() && own != targets().end() && std::ranges::count(reached, &*own) == 0)
          reached.push_back(&*own);
      }
    }
    return false;
  }

  // The configure had these headers in view without any link. Bazel would take the machine's.
  void link_what_is_included(const std::set<std::string>& included) {
    for (const PrebuiltPackage* dependency : build_.dependencies) {
      const auto need = std::ranges::find(build_.needs, dependency->plan->name, &Dependency::name);
      const auto has_header = [&](const std::string& folder) {
        return std::ranges::any_of(included, [&](const std::string& name) {
          std::error_code ignored;
          return stays_inside(name) && fs::exists(dependency->root / folder / name, ignored);
        });
      };
      const bool is_included = need != build_.needs.end() && need->visibility.self && !need->tool &&
                               dependency->is_linkable &&
                               std::ranges::any_of(dependency->contents.header_folders(), has_header);
      for (Target& target : targets()) {
        const auto code = translation_.targets.find(target.name);
        if (code == translation_.targets.end() || code->second.groups.empty() || sees(target, *dependency)) continue;
        if (is_included || searched_[target.name].contains(dependency))
          link_privately(link_to(*dependency, "", {}), target);
      }
    }
  }

  void collect_files() {
    Strings sources;
    std::string words;
    bool is_plain = true;
    for (const auto& [name, code] : translation_.targets) {
      for (const CompileGroup& group : code.groups) {
        append(sources, group.sources);
        words += join(group.defines, "\n") + '\n';
        for (const std::string& option : group.options)
          words += fmt::format("{}\n\"{}\"\n", option, path_in_flag(option).string());
      }
      is_plain = is_plain && code.objects.empty();
    }
    Strings folders;
    for (const Target& target : targets()) {
      add_unique(folders, target.includes);
      for (const std::string& library : target.bundled_libraries)
        add_unique(folders, {fs::path(library).parent_path()});
      append(sources, target.interface_sources);
      is_plain = is_plain && target.defines.empty() && target.linker_flags.empty() && target.bundled_libraries.empty();
    }
    if (!sources.empty()) link_what_is_included(collect_sources(build_, sources, words));
    translation_.is_portable = finish_entry(build_, folders) && is_plain && sources.empty();
  }

  PackageBuild& build_;
  CMakeReport report_;
  std::string install_code_;
  CMakeChoice choice_;
  std::map<std::string, CodemodelTarget> model_;
  std::map<fs::path, const BuildTarget*> object_libraries_;  // by each of their objects
  GroupTranslator groups_;
  std::map<std::string, std::set<const PrebuiltPackage*>> searched_;  // by target
  Translation translation_;
};

void translate_project(PackageBuild& build) {
  if (build.ninja().empty()) static_cast<void>(build.require_tool("ninja", "ninja-build"));
  request_codemodel(build.binary());
  configure_own_project(build, {{"FETCHCONTENT_FULLY_DISCONNECTED", "ON"}});
  ProjectTranslator(build).run();
}

}  // namespace

Translator bazel_translator(const std::string& package, const Environment& environment) {
  Translator translator{.package = package, .run = translate_project};
  translator.inputs.add(kOutputInput, kTranslationFormat);
  // Without one, packages quietly leave their assembly code out.
  Strings assemblers{"nasm", "yasm"};
  std::erase_if(assemblers, [&](const std::string& name) { return !find_program(name, environment); });
  translator.inputs.add("assemblers", join(assemblers, " "));
  return translator;
}

}  // namespace stax
