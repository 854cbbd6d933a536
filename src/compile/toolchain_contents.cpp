#include "compile/toolchain_contents.h"

#include <algorithm>

#include "base/text.h"
#include "toolchain/binary_format.h"
#include "toolchain/toolchain_files.h"
#include "usage/pkg_config_file.h"

namespace stax {
namespace {

bool is_forced(const CompilerIdentity& compiler, const std::string& folder) {
  return std::ranges::count(compiler.forced_include_folders, folder) > 0;
}

}  // namespace

ToolchainContents::ToolchainContents(const ProbedToolchain& toolchain, const CompilerProbe& probe,
                                     const Strings& library_folders, const Strings& module_folders)
    : toolchain_(toolchain) {
  Strings basic_files = toolchain.c_identity.basic_headers;
  add_unique(basic_files, toolchain.cxx_identity.basic_headers);
  const InstalledFiles installed = probe.installed_with(basic_files);
  installed_.insert(installed.paths.begin(), installed.paths.end());

  const auto is_known = [&](const std::string& folder) {
    return is_compilers_folder(folder) || installed_.contains(fs::weakly_canonical(folder).native());
  };
  if (std::ranges::all_of(toolchain_header_folders(toolchain.identity_of(toolchain.first_language())), is_known))
    return;
  for (const fs::path folder : module_folders) {
    for (const std::string& file : list_folder(folder)) {
      if (!file.ends_with(".pc") || !fs::is_regular_file(folder / file)) continue;
      separate_.insert(plain_name_of(file));
      const Strings words = PkgConfigFile(read_file(folder / file).value_or("")).words("Libs");
      const Strings linked = values_of(gnu_driver().parse_link_flags(words), LinkItem::Kind::library);
      // The others may be the system's, which it needs.
      if (!linked.empty() && !is_toolchain_library(linked.front())) separate_.insert(plain_name_of(linked.front()));
    }
  }
  for (const std::string& folder : library_folders) {
    for (const std::string& file : list_folder(folder)) {
      if (is_found_by_name(file) && !has_library(folder, file)) separate_.insert(plain_name_of(file));
    }
  }
}

bool ToolchainContents::has_header(const std::string& folder, const std::string& name) const {
  if (!can_hide_from(toolchain_) || is_compilers_folder(folder) || is_forced(toolchain_.c_identity, folder) ||
      is_forced(toolchain_.cxx_identity, folder))
    return true;
  const fs::path real = fs::weakly_canonical(folder);
  if (installed_.contains(real.native())) return installed_.contains((real / name).native());
  // A library whose name the C library has taken for a header calls its own as libelf does.
  const std::string plain = plain_name_of(name);
  return !separate_.contains(plain) || (!name.starts_with("lib") && fs::exists(real / ("lib" + plain + ".h")));
}

bool ToolchainContents::has_library(const std::string& folder, const std::string& file) const {
  const std::string name = name_of_library(file);
  if (!can_hide_from(toolchain_) || is_compilers_folder(folder) || is_toolchain_library(name) ||
      std::ranges::count(toolchain_.linker.libraries, name) > 0)
    return true;
  if (installed_.contains(folder)) return installed_.contains(folder + '/' + file);
  // Other systems come with thousands of libraries.
  return toolchain_.platform.os != "linux" && !separate_.contains(plain_name_of(file));
}

Strings toolchain_header_folders(const CompilerIdentity& compiler) {
  Strings folders = compiler.default_include_folders;
  std::erase_if(folders, [&](const std::string& folder) {
    const auto holds = [&](const std::string& header) { return header.starts_with(folder + '/'); };
    return !is_compilers_folder(folder) && !is_forced(compiler, folder) &&
           std::ranges::none_of(compiler.basic_headers, holds);
  });
  return folders;
}

std::string plain_name_of(std::string_view file) {
  std::string name = to_lower(split_once(file, '.').first);
  if (name.size() > 3 && name.starts_with("lib")) name.erase(0, 3);
  if (name.size() > 3 && name.ends_with("lib")) name.resize(name.size() - 3);
  return name;
}

}  // namespace stax
