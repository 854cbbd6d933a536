#include "bazel/compile_groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "bazel/build_tree.h"
#include "compile/collect.h"

namespace stax {
namespace {

constexpr std::string_view kPrecompiledHeader = "cmake_pch";

bool is_for_bazel_to_say(FlagRole role) {
  return role == FlagRole::optimisation || role == FlagRole::debug_information ||
         role == FlagRole::position_independence;
}

// CMake has added flags for its precompiled header, which Bazel includes as an ordinary one.
Strings without_precompiling(const Strings& words, const Driver& driver) {
  std::vector<Strings> flags;
  for (const Strings& flag : driver.split_flags(words)) {
    if (flag.back().find(kPrecompiledHeader) == std::string::npos) {
      if (flag.front() != "-x") flags.push_back(flag);
    } else if (flag.front() == "-Xclang" && !flags.empty()) {
      flags.pop_back();  // the flag before it is what this is the argument of
    }
  }
  Strings kept;
  for (const Strings& flag : flags) append(kept, flag);
  return kept;
}

}  // namespace

std::set<const PrebuiltPackage*> GroupTranslator::add(const CodemodelGroup& group, TranslatedTarget& target) {
  searched_.clear();
  const bool is_for_bazel = group.language == "C" || group.language == "CXX" || group.language == "ASM";
  CompileGroup translated{.defines = group.defines};
  for (const fs::path source : group.sources) {
    if (source.filename().string().starts_with(kPrecompiledHeader)) continue;
    if (place_in_result(build_, source).empty()) {
      // A dependency's interface source is compiled there.
      if (build_.dependency_at(source) == nullptr) target.takes = source;
    } else if (is_for_bazel) {
      translated.sources.push_back(source_in(group.language, source));
    } else {
      target.objects.push_back(object_of(source));
    }
  }
  if (translated.sources.empty()) return {};
  for (const std::string& folder : group.includes) add_include(folder, translated, target);
  add_flags(group, translated, target);
  make_portable(translated);
  target.groups.push_back(std::move(translated));
  return searched_;
}

void GroupTranslator::add_include(const fs::path& folder, CompileGroup& group, TranslatedTarget& target) {
  const auto is_default_of = [&](const CompilerIdentity& compiler) {
    return std::ranges::count(compiler.default_include_folders, fs::weakly_canonical(folder),
                              [](const fs::path& one) { return fs::weakly_canonical(one); }) > 0;
  };
  if (const PrebuiltPackage* dependency = build_.dependency_at(folder)) {
    searched_.insert(dependency);
  } else if (const std::string place = place_in_result(build_, folder); !place.empty()) {
    if (!lies_in(folder, build_.binary() / "_stax")) add_unique(group.includes, {place});
  } else if (!lies_in(folder, build_.folder()) && fs::is_directory(folder) &&
             !is_default_of(build_.toolchain.c_identity) && !is_default_of(build_.toolchain.cxx_identity)) {
    if (!declares_libraries(build_.plan)) target.takes = folder;
    group.options.push_back(build_.driver().system_include_flag(folder));
  }
}

void GroupTranslator::add_flags(const CodemodelGroup& from, CompileGroup& group, TranslatedTarget& target) {
  const bool is_cxx = from.language == "CXX";
  const Language language = is_cxx ? Language::cxx : Language::c;
  const Driver& driver = build_.driver();
  if (is_cxx || !from.standard.empty()) {
    // CMake leaves the flag out where the compiler's default will do, and Bazel's toolchain may have an older one.
    group.standard = {driver.spell(Standard{.language = language}), from.standard,
                      is_cxx && from.standard.empty() ? default_standard_ : ""};
  }
  for (const Strings& flag : driver.split_flags(build_.own_flags(without_precompiling(from.flags, driver), language))) {
    const PathFlag named = driver.path_in(flag.front());
    std::optional<Standard> standard = driver.standard_in(flag.front());
    if (named.kind == PathFlag::Kind::include_folder) {
      add_include(build_.binary() / named.path, group, target);
    } else if (standard && standard->language == Language::cxx) {
      const std::string year = std::exchange(standard->year, {});
      if (is_cxx) group.standard = {driver.spell(*standard), year};
    } else if (!is_for_bazel_to_say(driver.role_of(flag.front()))) {
      // C is not compiled differently for its users' sake, and old C may need its old standard.
      if (standard && !is_cxx) group.standard = {};
      append(group.options, flag);
    }
  }
  for (const std::string& header : from.precompiled_headers)
    append(group.options, driver.spell(CompileItem{.kind = CompileItem::Kind::precompiled_header, .value = header}));
}

void GroupTranslator::make_portable(CompileGroup& group) {
  for (Strings* texts : {&group.defines, &group.options}) {
    for (std::string& text : *texts) {
      const std::string portable = without_local_paths(build_, text);
      if (portable != text && (texts == &group.defines || text.starts_with("-D"))) {
        add_unique(build_.result.warnings,
                   {fmt::format("its define {} names a file of its configure, which an #include finds, and no program",
                                split_once(text, '=').first)});
      }
      text = portable;
    }
  }
  // Last, for those paths, and for the same in generated files.
  add_unique(group.includes, {kCollected});
}

// Bazel goes by a file's ending, and CMake can be told otherwise.
std::string GroupTranslator::source_in(const std::string& language, const fs::path& source) const {
  const std::string ending = source.extension();
  const Strings fitting = language == "C"     ? Strings{".c"}
                          : language == "CXX" ? Strings{".cc", ".cpp", ".cxx", ".c++", ".C"}
                                              : Strings{".S", ".s"};
  // A project may give assembly the language C, since the compiler goes by the ending.
  if (std::ranges::count(fitting, ending) > 0 || ending == ".S" || ending == ".s")
    return place_in_result(build_, source);
  const fs::path wrapper = source.string() + fitting.front();
  update_file(wrapper, fmt::format("#include \"{}\"\n", source.filename().string()));
  return place_in_result(build_, wrapper);
}

std::string GroupTranslator::object_of(const fs::path& source) {
  const fs::path commands = build_.binary() / "compile_commands.json";
  for (const Json& compilation : parse_json(read_file(commands).value_or("[]"), commands.string())) {
    const std::string command = compilation.value("command", "");
    const Strings words = shell_words(command);
    const auto output = std::ranges::find_if(words, is_object);
    if (fs::path(compilation.value("file", "")).lexically_normal() != source || output == words.end()) continue;
    build_.run("compile", {build_.ninja(), *output});
    return collect_file(build_, build_.binary() / *output);
  }
  throw Error(ErrorKind::unusable,
              fmt::format("{} compiles {}, whose language Bazel does not know\n  declared at {}", build_.plan.name,
                          source.filename().string(), build_.plan.declared_at),
              "turn that part off with `cmake: {options: {NAME: VALUE}}` in its entry");
}

}  // namespace stax
