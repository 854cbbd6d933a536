#include "bazel/compile_groups.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "bazel/build_tree.h"
#include "compile/collect.h"
#include "compile/flags.h"

namespace stax {
namespace {

constexpr std::string_view kPrecompiledHeader = "cmake_pch";

bool is_for_bazel_to_say(std::string_view flag) {
  constexpr std::array kStarts{"-O", "-ggdb", "-gdwarf", "-flto", "-ffat-lto", "-fno-fat-lto", "-fpch-"};
  constexpr std::array kWhole{"-g", "-g0", "-g1", "-g2", "-g3", "-fPIC", "-fpic", "-fPIE", "-fpie"};
  return is_diagnostic_flag(flag) || std::ranges::count(kWhole, flag) > 0 ||
         std::ranges::any_of(kStarts, [&](const char* start) { return flag.starts_with(start); });
}

// The package's own, with each that takes a path as one word.
Strings own_flags(const CodemodelGroup& group, const Strings& of_stax) {
  Strings flags;
  for (std::size_t i = 0; i < group.flags.size(); ++i) {
    const std::string& flag = group.flags[i];
    if (flag == "-x") {
      ++i;
    } else if (flag.find(kPrecompiledHeader) != std::string::npos) {
      while (!flags.empty() &&
             (flags.back() == "-Xclang" || flags.back() == "-include" || flags.back() == "-include-pch"))
        flags.pop_back();
    } else if (std::ranges::count(of_stax, flag) == 0) {
      flags.push_back(flag);
    }
  }
  return flags_for_packages(flags);
}

}  // namespace

std::set<const PrebuiltPackage*> GroupTranslator::add(const CodemodelGroup& group, TranslatedTarget& target) {
  searched_.clear();
  const bool is_for_bazel = group.language == "C" || group.language == "CXX" || group.language == "ASM";
  CompileGroup translated{.defines = group.defines};
  for (const fs::path source : group.sources) {
    if (source.filename().string().starts_with(kPrecompiledHeader)) continue;
    if (place_in_entry(build_, source).empty()) {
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
  } else if (const std::string place = place_in_entry(build_, folder); !place.empty()) {
    if (!lies_in(folder, build_.binary() / "_stax")) add_unique(group.includes, {place});
  } else if (!lies_in(folder, build_.folder()) && fs::is_directory(folder) &&
             !is_default_of(build_.toolchain.c_identity) && !is_default_of(build_.toolchain.cxx_identity)) {
    if (build_.exposure == Exposure::nothing) target.takes = folder;
    group.options.push_back("-isystem" + folder.string());
  }
}

void GroupTranslator::add_flags(const CodemodelGroup& from, CompileGroup& group, TranslatedTarget& target) {
  const bool is_cxx = from.language == "CXX";
  if (is_cxx) {
    // CMake leaves the flag out where the compiler's default will do, and Bazel's toolchain may have an older one.
    group.standard = {"-std=gnu++", from.standard, from.standard.empty() ? default_standard_ : ""};
  } else if (!from.standard.empty()) {
    group.standard = {"-std=gnu", from.standard};
  }
  for (const std::string& flag : own_flags(from, build_.compile_flags(is_cxx ? Language::cxx : Language::c))) {
    const bool is_search_path = flag.starts_with("-I") || flag.starts_with("-isystem") || flag.starts_with("-iquote");
    if (is_search_path) {
      add_include(build_.binary() / path_in_flag(flag), group, target);
    } else if (const std::size_t pluses = flag.find("++"); flag.starts_with("-std=") && pluses != std::string::npos) {
      if (is_cxx) group.standard = {flag.substr(0, pluses + 2), flag.substr(pluses + 2)};
    } else if (!is_for_bazel_to_say(flag)) {
      // C is not compiled differently for its users' sake, and old C may need its old standard.
      if (flag.starts_with("-std=") && !is_cxx) group.standard = {};
      group.options.push_back(flag);
    }
  }
  for (const std::string& header : from.precompiled_headers)
    group.options.push_back("-include" + (header.starts_with('/') ? header : header.substr(1, header.size() - 2)));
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
    return place_in_entry(build_, source);
  const fs::path wrapper = source.string() + fitting.front();
  update_file(wrapper, fmt::format("#include \"{}\"\n", source.filename().string()));
  return place_in_entry(build_, wrapper);
}

std::string GroupTranslator::object_of(const fs::path& source) {
  const fs::path commands = build_.binary() / "compile_commands.json";
  for (const Json& entry : parse_json(read_file(commands).value_or("[]"), commands.string())) {
    const std::string command = entry.value("command", "");
    const Strings words = shell_words(command);
    const auto output = std::ranges::find_if(words, [](const std::string& word) { return word.ends_with(".o"); });
    if (fs::path(entry.value("file", "")).lexically_normal() != source || output == words.end()) continue;
    build_.run("compile", {build_.ninja(), *output});
    return collect_file(build_, build_.binary() / *output);
  }
  throw Error(ErrorKind::unusable,
              fmt::format("{} compiles {}, whose language Bazel does not know\n  declared at {}", build_.plan.name,
                          source.filename().string(), build_.plan.declared_at),
              "turn that part off with `cmake: {options: {NAME: VALUE}}` in its entry");
}

}  // namespace stax
