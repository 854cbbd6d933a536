#include "system/need.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/os.h"
#include "base/text.h"
#include "model/platform.h"

namespace stax {
namespace {

// apt-get takes a final '-' as an order to remove.
bool is_plain(std::string_view name, std::string_view punctuation) {
  return is_word(name, punctuation) && is_alnum(name.front()) && !name.ends_with('-');
}

bool is_archive(std::string_view name) {
  constexpr std::array kEndings{".deb", ".rb", ".whl", ".zip", ".tar", ".tgz", ".gz", ".bz2", ".xz"};
  return std::ranges::any_of(kEndings, [&](const char* ending) { return name.ends_with(ending); });
}

bool is_valid(std::string_view kind, std::string_view name) {
  if (is_archive(name)) return false;
  if (kind == "npm" && name.starts_with('@')) {
    const auto [scope, package] = split_once(name.substr(1), '/');
    return is_plain(scope, "._-") && is_plain(package, "._-");
  }
  return is_plain(name, kind == "brew" ? "._+-@" : "._+-");
}

Need parse_need(const std::string& kind, const std::string& text) {
  const std::size_t end = std::min(text.find_first_of(" <>=^~"), text.size());
  Need need{.kind = kind, .text = text, .name = text.substr(0, end)};
  if (!is_valid(kind, need.name)) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a name for `system.{}`", text, kind),
                "write a plain name, and perhaps a range after it, as in \"python3 >=3.10\"");
  }
  if (const auto range = trim(std::string_view(text).substr(end)); !range.empty()) need.range = Range::parse(range);
  return need;
}

}  // namespace

std::vector<Need> needs_in(const SystemNeeds& system, const std::string& needed_by) {
  std::vector<Need> needs;
  const auto add = [&](const std::map<std::string, Strings>& kinds, bool optional) {
    for (const auto& [kind, texts] : kinds) {
      for (const std::string& text : texts) {
        Need& need = needs.emplace_back(parse_need(kind, text));
        need.optional = optional;
        need.needed_by = needed_by;
      }
    }
  };
  try {
    add(system.required, false);
    add(system.optional, true);
  } catch (const Error& error) {
    throw error.within("needed by " + needed_by);
  }
  return needs;
}

std::string system_package_manager() {
  if (kOnWindows) return {};
  return Platform::host().os == "darwin" ? "brew" : "apt";
}

bool is_privileged(const Need& need) { return need.kind == "apt" || need.kind == "brew"; }

Strings install_command(const Need& need) {
  if (need.kind == "apt") {
    Strings command{"apt-get", "install", "-y", need.name};
    if (needs_sudo()) command.insert(command.begin(), "sudo");
    return command;
  }
  if (need.kind == "brew") return {"brew", "install", need.name};
  if (need.kind == "pip") return {"pip3", "install", "--upgrade", need.name};
  if (need.kind == "npm") return {"npm", "install", "--global", need.name};
  if (need.kind == "cargo") return {"cargo", "install", need.name};
  return {};
}

}  // namespace stax
