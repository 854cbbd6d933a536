#include "cmake/pkg_config.h"

#include <fmt/core.h>

#include "base/text.h"

namespace stax {
namespace {

std::string pkg_config_word(std::string_view path) {
  std::string word;
  for (const char c : path) {
    if (c == ' ' || c == '#' || c == '"' || c == '\'') word += '\\';
    word += c;
  }
  return word;
}

// The file lies in lib/pkgconfig, lib/<triplet>/pkgconfig or share/pkgconfig.
fs::path prefix_of(const fs::path& file) {
  const fs::path base = file.parent_path().parent_path();
  return base.filename().string().find("-linux-") == std::string::npos ? base.parent_path()
                                                                       : base.parent_path().parent_path();
}

std::string original_prefix(std::string_view text) {
  for (const std::string_view line : split(text, '\n')) {
    const auto [name, value] = split_once(line, '=');
    if (trim(name) == "prefix" && trim(value).starts_with('/')) return std::string(trim(value));
  }
  return "/usr";
}

}  // namespace

std::string pkg_config_for(const PackageOffer& offer, const std::string& module, const std::string& library) {
  std::string flags;
  for (const std::string& folder : offer.header_folders) flags += " -I" + pkg_config_word(folder);
  const std::string headers = offer.header_folders.empty() ? offer.root.string() : offer.header_folders.front();
  return fmt::format(
      "prefix={}\nincludedir={}\nlibdir={}\n\nName: {}\nDescription: {} of stax.lock\nVersion: "
      "{}\nCflags:{}\nLibs:{}\n",
      pkg_config_word(offer.root.string()), pkg_config_word(headers), pkg_config_word((offer.folder / "lib").string()),
      module, offer.name, offer.version.empty() ? "0" : offer.version, flags,
      library.empty() ? "" : " -L${libdir} -l" + library);
}

std::string relocated_pkg_config(const fs::path& file, std::string_view text) {
  std::string original = original_prefix(text);
  if (original.ends_with('/')) original.pop_back();
  std::string result;
  for (const std::string_view whole_line : split(text, '\n')) {
    // With a slash after it, the prefix is found as a whole folder, also at the end of the line.
    std::string line = std::string(trim(whole_line)) + '/';
    for (const char* start : {"=", "= ", "-I", "-L"}) {
      line = replace_all(line, fmt::format("{}{}/", start, original), fmt::format("{}${{stax_prefix}}/", start));
    }
    line.back() = '\n';
    result += replace_all(line, "${pcfiledir}", pkg_config_word(file.parent_path().string()));
  }
  return fmt::format("stax_prefix={}\n{}", pkg_config_word(prefix_of(file).string()), result);
}

}  // namespace stax
