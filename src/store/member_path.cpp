#include "store/member_path.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/host.h"
#include "base/text.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::size_t kMaxPathBytes = 4096;
constexpr std::size_t kLongestWindowsName = 255;

// A device keeps its meaning whatever suffix follows it.
bool names_a_device(std::string_view name) {
  const std::string stem = to_upper(trim(split_once(name, '.').first));
  if (stem.starts_with("COM") || stem.starts_with("LPT")) return is_listed("0 1 2 3 4 5 6 7 8 9 ¹ ² ³", stem.substr(3));
  return is_listed("CON PRN AUX NUL CONIN$ CONOUT$", stem);
}

std::string objection_of_windows(std::string_view name) {
  const auto is_reserved = [](char c) { return contains(R"(\:<>"|?*)", {&c, 1}) || (c >= 0 && c < ' '); };
  const auto starts_a_character = [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80U; };
  if (const auto reserved = std::ranges::find_if(name, is_reserved); reserved != name.end())
    return fmt::format("it holds '{}'", printable({&*reserved, 1}));
  if (name.ends_with('.') || name.ends_with(' ')) return "it ends in a dot or a space";
  if (names_a_device(name)) return "it is the name of a device";
  if (!is_utf8(name)) return "it is not UTF-8";
  if (std::cmp_greater(std::ranges::count_if(name, starts_a_character), kLongestWindowsName)) return "it is too long";
  return {};
}

}  // namespace

MemberPath::MemberPath(std::string_view text) {
  if (text.starts_with('/')) throw unusable_content("unsafe archive: a path is absolute");
  if (text.find('\0') != std::string_view::npos) throw unusable_content("a path holds a NUL byte");
  if (text.size() > kMaxPathBytes)
    throw unusable_content(fmt::format("a path is longer than the limit of {} bytes", kMaxPathBytes));
  folder_.reserve(text.size());
  std::string_view last;
  while (!text.empty()) {
    const auto [name, rest] = split_once(text, '/');
    text = rest;
    if (name == "..") throw unusable_content("unsafe archive: a path holds '..'");
    if (name.empty() || name == ".") continue;
    if (kOnWindows) refuse_name_unfit_for_windows(name);
    if (!last.empty()) folder_.append(last).push_back('/');
    last = name;
  }
  name_ = last;
}

void refuse_name_unfit_for_windows(std::string_view name) {
  if (const std::string objection = objection_of_windows(name); !objection.empty())
    throw unusable_content(
        fmt::format("unsafe archive: Windows cannot have a file named '{}': {}", printable(name), objection));
}

}  // namespace stax
