#include "compile/key.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "base/worker_pool.h"
#include "buildfiles/variant.h"
#include "compile/flags.h"
#include "fetch/git_files.h"
#include "format/package_metadata.h"
#include "store/tree_hash.h"
#include "store/unpacker.h"

namespace stax {
namespace {

// To be raised when the same inputs come to give another result.
constexpr std::string_view kResultFormat = "6";

std::map<std::string_view, std::string_view> values_in(std::string_view text) {
  std::map<std::string_view, std::string_view> values;
  for (const std::string_view line : split(text, '\n')) {
    if (const std::size_t mark = line.find(": "); mark != line.npos)
      values.emplace(line.substr(0, mark), line.substr(mark + 2));
  }
  return values;
}

bool is_hash(std::string_view value) {
  return value.starts_with("sha256:") ||
         (value.size() >= 32 && value.find_first_not_of("0123456789abcdef") == value.npos);
}

std::string layers_of(const Content& content) {
  Strings layers;
  for (const Descriptor& layer : content.layers) {
    if (!holds_files(layer)) continue;
    // These two decide whether it is unpacked, and else what the file is called.
    const auto title = layer.annotations.find(annotation::kTitle);
    const bool is_archive = layer.media_type == media_type::kTarGzip || layer.media_type == media_type::kTarZstd;
    layers.push_back(layer.digest.str());
    if (!is_archive) append(layers, {layer.media_type, title == layer.annotations.end() ? "" : title->second});
  }
  return join(layers, " ") + (content.extract ? " extracted" : "");
}

std::string_view build_system_of(const PackageContents& contents) {
  using enum PackageContents::Kind;
  if (!contents.has_sources()) return "none";
  if (contents.kind == targets) return "targets";
  if (contents.kind == meson_project) return "Meson";
  if (contents.kind == make_project) return "make";
  return contents.kind == cmake_project ? "CMake" : "configure";
}

}  // namespace

void KeyInputs::add(std::string_view name, std::string_view value) {
  if (!value.empty())
    text_ += fmt::format("{}: {}\n", name, replace_all(replace_all(value, "\\", "\\\\"), "\n", "\\n"));
}

std::string KeyInputs::value_of(std::string_view name) const { return std::string(values_in(text_)[name]); }

Strings KeyInputs::changes_from(const KeyInputs& earlier) const {
  auto before = values_in(earlier.text_);
  auto now = values_in(text_);
  for (const auto& [name, value] : before) now.try_emplace(name);
  const auto shown = [](std::string_view value) { return value.empty() ? "none" : fmt::format("'{}'", value); };
  Strings changes;
  Strings changed_hashes;
  for (const auto& [name, value] : now) {
    const std::string_view old = before[name];
    if (value == old) continue;
    if (is_hash(value) || is_hash(old)) {
      changed_hashes.push_back(fmt::format("{}: {}", name, value.empty() ? "gone" : (old.empty() ? "new" : "changed")));
    } else {
      changes.push_back(fmt::format("{}: {}, was {}", name, shown(value), shown(old)));
    }
  }
  // The probe changes with the flags, and those tell more.
  if (!changes.empty())
    std::erase_if(changed_hashes, [](const std::string& line) { return line.find(" probe: ") != line.npos; });
  append(changes, changed_hashes);
  return changes;
}

KeyInputs file_inputs(const PackagePlan& package, const DerivedCopy& copy, const Inputs& inputs) {
  KeyInputs key;
  key.add("format", kResultFormat);
  key.add(kPackageInput, package.published_name);
  key.add(
      "files",
      match<std::string>(
          package.files, [](const RegistryContent& from) { return layers_of(from.content); },
          [](const GitSource& git) { return git.commit; }, [&](const ArchiveSource&) { return package.digest.str(); },
          [](const ProvidedLibrary& found) {
            return fmt::format("provided {} {}", join(found.compile_flags, " "), join(found.link_flags, " "));
          },
          [&](const LocalFolder& folder) { return hash_tree(folder.path, {".git", ".stax"}, inputs).str(); }));
  if (const std::string mark = submodules_mark(package.overlay.submodules); !mark.empty()) key.add("submodules", mark);
  key.add("subdir", package.overlay.subdir == "." ? "" : package.overlay.subdir);
  std::size_t number = 0;
  for (const Patch& patch : package.overlay.patches)
    key.add(fmt::format("patch {}", ++number), Digest::of(patch.content).str());
  for (const auto& [name, value] : copy.additions) key.add(name, value);
  return key;
}

KeyInputs description_inputs(const PackagePlan& package, const PackageContents& contents, const BuildVariant& variant) {
  KeyInputs key;
  key.add("build system", build_system_of(contents));
  if (contents.has_sources() && preferred_linkage(package, variant) == Linkage::shared)
    key.add("linkage", variant.linkage ? "shared" : "shared, by a switch of its own");
  key.add("config package", package.cmake().package);
  for (const auto& [name, value] : options_of(package, contents))
    key.add("option " + name, value.empty() ? "''" : value);
  const Json description = overlay_to_json({.description = package.description()});
  for (const char* name : {"autotools", "make", "targets", "tools", "env", "privateEnv", "system"}) {
    if (description.contains(name)) key.add(name, compact_json(description.at(name)));
  }
  return key;
}

ProbedToolchain::ProbedToolchain(Toolchain toolchain, const CompilerProbe& probe)
    : Toolchain(std::move(toolchain)), places(*this) {
  parallel_for(2, 2, [&](std::size_t i) {
    if (i == 0) c_identity = probe.identify(*driver, c, Language::c);
    if (i == 1) cxx_identity = probe.identify(*driver, cxx, Language::cxx);
  });
  linker = probe.identify_linker(*this, identity_of(first_language()));
  inputs.add("platform", platform.str());
  inputs.add("configuration", configuration);
  for (const auto& [name, compiler, identity] :
       {std::tuple(std::string("C"), &c, &c_identity), {"C++", &cxx, &cxx_identity}}) {
    if (compiler->command.empty()) continue;
    inputs.add(name + " compiler", fmt::format("{} for {}", identity->version, identity->target));
    inputs.add(name + " library", name == "C" ? identity->c_library : identity->cxx_library);
    KeyInputs& settings = name == "C" ? inputs : cxx_settings;
    settings.add(name + " flags", flags_without_paths(*driver, compiler->flags, places));
    settings.add(name + " probe", identity->effect);
  }
  inputs.add("assembler flags", flags_without_paths(*driver, assembler_flags, places));
  inputs.add("resource flags", flags_without_paths(*driver, resource_flags, places));
  inputs.add("link probe", linker.effect);
  inputs.add("link flags of programs", flags_without_paths(*driver, program_link_flags, places));
  inputs.add("link flags of libraries", flags_without_paths(*driver, library_link_flags, places));
  for (const auto& [name, value] : cmake_settings)
    (is_listed("CMAKE_CXX_STANDARD CMAKE_CXX_EXTENSIONS", name) ? cxx_settings : inputs).add(name, value);
}

}  // namespace stax
