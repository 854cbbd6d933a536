#include "store/member_path.h"

#include <fmt/core.h>

#include "base/text.h"
#include "store/unusable.h"

namespace stax {
namespace {

constexpr std::size_t kMaxPathBytes = 4096;

}  // namespace

MemberPath::MemberPath(std::string_view text) {
  if (text.starts_with('/') && text != "/") throw unusable_content("unsafe archive: a path is absolute");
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
    if (!last.empty()) folder_.append(last).push_back('/');
    last = name;
  }
  name_ = last;
}

}  // namespace stax
