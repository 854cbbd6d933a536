#include "bazel/translator.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "bazel/build_tree.h"
#include "bazel/compile_groups.h"
#include "buildfiles/install_rules.h"
#include "compile/cmake_install.h"
#include "compile/cmake_run.h"
#include "compile/cmake_targets.h"
#include "compile/cmake_usage.h"
#include "compile/collect.h"
#include "compile/portable_usage.h"
#include "inspect/build_files.h"
#include "toolchain/toolchain_files.h"

namespace stax {
namespace {

// Its number is to be raised when the same inputs come to give another translation.
constexpr std::string_view kTranslationFormat = "Bazel rules 2";

// Ninja's name for all that has to exist before the target's sources are compiled.
std::string before_compiling(const CMakeTarget& target) { return "cmake_object_order_depends_target_" + target.name; }

// The first thing of the machine that it links, or passes on. Empty if there is none.
std::string machine_file_of(const Component& component) {
  for (const LinkItem& item : component.link) {
    if (item.kind == LinkItem::Kind::library && !item.value.empty() && !is_toolchain_library(item.value))
      return "the library " + item.value;
    if (item.kind == LinkItem::Kind::file && is_absolute_path(item.value)) return item.value;
  }
  for (const std::string& folder : component.includes()) {
    if (is_absolute_path(folder)) return folder;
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
        groups_(build) {}

  void run() {
    refuse_headers_without_their_code();
    const std::size_t offered = choice_.libraries.size();
    choose_private_libraries();
    generate_files();
    install_headers();
    describe_cmake_targets(build_, report_, choice_);
    UsageReader usage(build_, report_, choice_);
    for (std::size_t i = 0; i < choice_.libraries.size(); ++i) {
      Component& target = *std::ranges::find(targets(), choice_.libraries[i]->name, &Component::name);
      target.exported = i < offered;
      translate(*choice_.libraries[i], usage, target);
    }
    for (const Program& program : std::exchange(build_.result.programs, {})) {
      const bool is_name_taken = program.name == build_.plan.published_name;
      Component target{.name = is_name_taken ? program.name + "-program" : program.name};
      translate(*report_.find(program.name), usage, target);
      targets().push_back(std::move(target));
    }
    collect_files();
    translation_.write(build_.prefix());
  }

 private:
  [[nodiscard]] std::vector<Component>& targets() { return build_.result.components; }

  void refuse_headers_without_their_code() const {
    if (!choice_.libraries.empty() || !choice_.programs.empty()) return;
    if (find_sources(PackageFiles(build_.plan.root_within(build_.tree), {})).empty()) return;
    throw Error(ErrorKind::unusable,
                fmt::format("the CMake project of {} makes no library of its sources\n  declared at {}",
                            build_.plan.name, build_.plan.declared_at),
                fmt::format("an option may turn one on; `stax inspect {}` lists them", build_.plan.name));
  }

  // The targets whose sources go into its rule. Those of an object library are in the rules of the targets that link
  // it.
  [[nodiscard]] std::vector<const CMakeTarget*> parts_of(const CMakeTarget& target) const {
    std::vector<const CMakeTarget*> parts = report_.parts_of(target);
    if (target.type == CMakeTarget::Type::object_library && !has_rule_with_objects(target)) std::erase(parts, &target);
    return parts;
  }

  [[nodiscard]] bool has_rule_with_objects(const CMakeTarget& target) const {
    const auto holds_them = [&](const CMakeTarget* other) {
      return other != &target && std::ranges::count(report_.parts_of(*other), &target) > 0;
    };
    return std::ranges::count(choice_.defaults, target.name) > 0 ||
           (choice_.offers_objects(target) && std::ranges::none_of(choice_.libraries, holds_them));
  }

  // Every library becomes a static one, so its users link what it links for itself.
  void choose_private_libraries() {
    const auto add_links_of = [&](const CMakeTarget& user) {
      std::vector<const CMakeTarget*> parts = parts_of(user);
      parts.push_back(&user);
      for (const CMakeTarget* part : parts) {
        for (const std::string& name : part->links) {
          const CMakeTarget* linked = report_.find(name);
          const bool is_library =
              linked != nullptr && (linked->is_library() || linked->type == CMakeTarget::Type::object_library);
          if (is_library && std::ranges::count(choice_.libraries, &choice_.in_place_of(*linked)) == 0)
            choice_.libraries.push_back(&choice_.in_place_of(*linked));
        }
      }
    };
    // No program is worth more than the libraries, which would fail with it.
    std::erase_if(choice_.programs, [&](const CMakeTarget* program) {
      return !program->is_linkable || !build_.succeeds({build_.ninja(), before_compiling(*program)});
    });
    for (const CMakeTarget* program : choice_.programs) add_links_of(*program);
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
    for (const CMakeTarget* library : choice_.libraries) {
      for (const CMakeTarget* part : parts_of(*library)) {
        if (!report_.codemodel.at(part->name).groups.empty()) add_unique(goals, {before_compiling(*part)});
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

  void translate(const CMakeTarget& from, UsageReader& usage, Component& target) {
    TranslatedTarget& code = translation_.targets[target.name];
    code.is_program = from.type == CMakeTarget::Type::program;
    // Its authors count on all of a shared library being loaded, and on all objects being linked.
    code.always_link = from.type != CMakeTarget::Type::static_library && !code.is_program;
    for (const CMakeTarget* part : parts_of(from)) {
      link_privately(usage.own_links(*part), target);
      for (const CodemodelGroup& group : report_.codemodel.at(part->name).groups) {
        for (const PrebuiltPackage* dependency : groups_.add(group, code)) searched_[target.name].insert(dependency);
      }
      for (const std::string& object : report_.codemodel.at(part->name).objects) {
        if (report_.maker_of(object) == nullptr) code.objects.push_back(collect_file(build_, object));
      }
    }
    // No trial link can tell what is missing, since nothing is compiled yet.
    for (const CompileGroup& group : code.groups) {
      for (const std::string& flag : group.options) {
        if (build_.driver().role_of(flag) == FlagRole::runtime_library)
          link_privately(build_.driver().parse_link_flags({flag}), target);
      }
    }
    for (const auto& [name, replacement] : choice_.replacements) {
      std::vector<LinkItem> links = replacement == &from && report_.find(name)->is_linkable
                                        ? usage.own_links(*report_.find(name))
                                        : std::vector<LinkItem>();
      std::erase_if(links, [](const LinkItem& item) { return item.package.empty(); });
      link_privately(links, target);
    }
    const auto is_provided = [](const PrebuiltPackage* other) { return other->plan->provided() != nullptr; };
    const bool may_take = declares_libraries(build_.plan) || std::ranges::any_of(build_.dependencies, is_provided);
    if (code.takes.empty() && !may_take) code.takes = machine_file_of(target);
  }

  // A static library has passed its own links on already, in their order.
  static void link_privately(const std::vector<LinkItem>& line, Component& component) {
    const std::vector<LinkItem> before = with_whole_archive_features(component.link);
    for (LinkItem item : with_whole_archive_features(line)) {
      item.visibility = {.consumers = false};
      const auto is_the_same = [&](const LinkItem& other) {
        return other.package == item.package && words_in(other) == words_in(item);
      };
      const bool is_itself =
          item.kind == LinkItem::Kind::component && item.package.empty() && item.value == component.name;
      if (!is_itself && std::ranges::none_of(before, is_the_same)) component.link.push_back(std::move(item));
    }
  }

  // Whether its sources get the dependency's headers by way of its links.
  [[nodiscard]] bool sees(const Component& target, const PrebuiltPackage& dependency) {
    std::vector<const Component*> reached{&target};
    for (std::size_t i = 0; i < reached.size(); ++i) {
      for (const LinkItem& link : reached[i]->link) {
        if (link.kind != LinkItem::Kind::component || (i > 0 && !link.visibility.consumers)) continue;
        if (link.package == dependency.stable_name) return true;
        const auto own = std::ranges::find(targets(), link.value, &Component::name);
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
      for (Component& target : targets()) {
        const auto code = translation_.targets.find(target.name);
        if (code == translation_.targets.end() || code->second.groups.empty() || sees(target, *dependency)) continue;
        if (is_included || searched_[target.name].contains(dependency))
          link_privately({link_to(*dependency, "")}, target);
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
          words += fmt::format("{}\n\"{}\"\n", option, build_.driver().path_in(option).path.string());
      }
      is_plain = is_plain && code.objects.empty();
    }
    Strings folders;
    for (const Component& target : targets()) {
      add_unique(folders, target.includes());
      for (const fs::path library : values_of(target.link, LinkItem::Kind::file))
        add_unique(folders, {library.parent_path()});
      append(sources, values_of(target.compile, CompileItem::Kind::source));
      is_plain = is_plain && values_of(target.compile, CompileItem::Kind::define).empty() &&
                 std::ranges::count(target.link, LinkItem::Kind::component, &LinkItem::kind) == std::ssize(target.link);
    }
    std::erase_if(folders, [](const fs::path& folder) { return folder.is_absolute(); });
    if (!sources.empty()) link_what_is_included(collect_sources(build_, sources, words));
    translation_.is_portable = finish_result(build_, folders) && is_plain && sources.empty();
  }

  PackageBuild& build_;
  CMakeReport report_;
  std::string install_code_;
  CMakeChoice choice_;
  GroupTranslator groups_;
  std::map<std::string, std::set<const PrebuiltPackage*>> searched_;  // by target
  Translation translation_;
};

void translate_project(PackageBuild& build) {
  if (build.ninja().empty()) static_cast<void>(build.require_tool("ninja", "ninja-build"));
  configure_own_project(build, {{"FETCHCONTENT_FULLY_DISCONNECTED", "ON"}});
  ProjectTranslator(build).run();
}

}  // namespace

Translator bazel_translator(const std::string& package) {
  Translator translator{.package = package, .run = translate_project};
  translator.inputs.add(kOutputInput, kTranslationFormat);
  return translator;
}

}  // namespace stax
