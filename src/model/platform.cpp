#include "model/platform.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "base/os.h"
#include "base/text.h"

namespace stax {
namespace {

struct Spelling {
  std::string_view written;
  std::string_view architecture;
  std::string_view variant;
};

constexpr auto kSpellings = std::to_array<Spelling>({
    {"x86_64", "amd64", ""},
    {"x86-64", "amd64", ""},
    {"x64", "amd64", ""},
    {"aarch64", "arm64", ""},
    {"i386", "386", ""},
    {"i686", "386", ""},
    {"x86", "386", ""},
    {"arm", "arm", "v7"},
    {"armhf", "arm", "v7"},
    {"armv7", "arm", "v7"},
    {"armv7l", "arm", "v7"},
    {"armv7-a", "arm", "v7"},
    {"armel", "arm", "v6"},
    {"armv6l", "arm", "v6"},
    {"ppc64el", "ppc64le", ""},
    {"loongarch64", "loong64", ""},
});

std::string_view default_variant(std::string_view architecture) {
  if (architecture == "amd64") return "v1";
  return architecture == "arm64" ? "v8" : "";
}

// Variants of one architecture are "v" and one digit, so their text sorts them.
std::string_view level(const Platform& platform) {
  return platform.variant.empty() ? default_variant(platform.architecture) : std::string_view(platform.variant);
}

bool agree(const std::string& left, const std::string& right) { return left.empty() || right.empty() || left == right; }

}  // namespace

Platform Platform::parse(std::string_view text) {
  const std::string lower = to_lower(trim(text));
  auto parts = split(lower, '/');
  if (parts.size() > 3 || !std::ranges::all_of(parts, [](std::string_view part) { return is_word(part, "._-"); })) {
    throw Error(ErrorKind::invalid_input, fmt::format("'{}' is not a platform", text),
                "write it like linux/amd64, linux/arm/v7 or darwin");
  }
  parts.resize(3);
  Platform platform{
      .os = std::string(parts[0]), .architecture = std::string(parts[1]), .variant = std::string(parts[2])};
  if (platform.os == "macos" || platform.os == "osx") platform.os = "darwin";
  if (const auto* known = std::ranges::find(kSpellings, parts[1], &Spelling::written); known != kSpellings.end()) {
    platform.architecture = known->architecture;
    if (platform.variant.empty()) platform.variant = known->variant;
  }
  if (!platform.variant.empty() && is_digit(platform.variant.front())) platform.variant.insert(0, 1, 'v');
  if (platform.variant == default_variant(platform.architecture)) platform.variant.clear();
  return platform;
}

Platform Platform::host() { return parse(system_and_machine()); }

std::string Platform::str() const {
  std::string text = os.empty() ? "any" : os;
  if (!architecture.empty()) text += '/' + architecture;
  if (!variant.empty()) text += '/' + variant;
  return text;
}

std::optional<Platform> Platform::intersect(const Platform& other) const {
  if (!agree(os, other.os) || !agree(architecture, other.architecture) || !agree(variant, other.variant)) {
    return std::nullopt;
  }
  // Of two parts that agree, the greater is the one that is given.
  return Platform{.os = std::max(os, other.os),
                  .architecture = std::max(architecture, other.architecture),
                  .variant = std::max(variant, other.variant)};
}

std::optional<std::size_t> best_match(std::span<const Platform> offered, const Platform& wanted) {
  const auto rank = [](const Platform& platform) {
    return std::tuple(!platform.os.empty(), !platform.architecture.empty(), level(platform));
  };
  std::optional<std::size_t> best;
  for (std::size_t index = 0; index < offered.size(); ++index) {
    const Platform& build = offered[index];
    const bool runs = (build.os.empty() || build.os == wanted.os) &&
                      (build.architecture.empty() || build.architecture == wanted.architecture) &&
                      level(build) <= level(wanted);
    if (runs && (!best || rank(build) > rank(offered[*best]))) best = index;
  }
  return best;
}

}  // namespace stax
