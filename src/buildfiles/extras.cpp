#include "buildfiles/extras.h"

#include <algorithm>
#include <array>
#include <span>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::array<std::string_view, 29> kExtras{
    "bench",     "benches",       "benchmark", "benchmarking", "benchmarks", "demo",    "demos",  "doc",
    "docs",      "documentation", "doxygen",   "example",      "examples",   "fuzz",    "fuzzer", "fuzzers",
    "fuzzing",   "manual",        "sample",    "samples",      "test",       "testing", "tests",  "testsuite",
    "tutorials", "unittest",      "unittests", "werror",       "werrors"};
// They may follow the word that tells what an option is about.
constexpr std::array<std::string_view, 15> kFillers{"apps",    "binaries", "build", "disable", "enable",
                                                    "enabled", "flag",     "flags", "install", "off",
                                                    "on",      "programs", "suite", "targets", "tools"};
constexpr std::array<std::string_view, 7> kNegations{"disable", "disabled", "no", "off", "omit", "skip", "without"};
// USE_SYSTEM_BENCHMARK chooses a dependency, SELF_TEST is a feature, and TESTS_ONLY does not mean "with tests".
constexpr std::array<std::string_view, 6> kOtherMeanings{"bundled", "external", "only", "self", "system", "vendored"};

bool is_among(std::string_view word, std::span<const std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

bool has_any(const Strings& words, std::span<const std::string_view> wanted) {
  return std::ranges::find_first_of(words, wanted) != words.end();
}

Strings words_beside(std::string_view name, const Strings& package_names) {
  Strings words = words_of(name);
  for (const std::string& package : package_names) {
    for (const std::string& own : words_of(package)) std::erase(words, own);
  }
  return words;
}

bool makes_warnings_errors(const Strings& words) {
  const auto has = [&](std::string_view stem) {
    return std::ranges::any_of(words, [&](const std::string& word) { return word.starts_with(stem); });
  };
  return has("warn") && (has("error") || has("fatal"));
}

}  // namespace

Strings words_of(std::string_view name) {
  Strings words;
  char previous = '_';
  for (const char c : name) {
    if (is_alnum(c)) {
      if (!is_alnum(previous) || (is_lower(previous) && is_upper(c))) words.emplace_back();
      words.back() += to_lower({&c, 1});
    }
    previous = c;
  }
  return words;
}

std::string value_without_extra(std::string_view option, const Strings& package_names) {
  Strings words = words_beside(option, package_names);
  const bool is_negative = has_any(words, kNegations);
  while (!words.empty() && is_among(words.back(), kFillers)) words.pop_back();
  if (words.empty() || has_any(words, kOtherMeanings)) return "";
  if (!is_among(words.back(), kExtras) && !makes_warnings_errors(words)) return "";
  return is_negative ? "ON" : "OFF";
}

bool names_an_extra(std::string_view name, const Strings& package_names) {
  return has_any(words_beside(name, package_names), kExtras);
}

}  // namespace stax
