#include "bazel/rule_loads.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>

#include "base/text.h"
#include "bazel/hub.h"
#include "bazel/runtime.h"

namespace stax {
namespace {

struct RuntimeFile {
  std::string_view name;
  std::string_view text;

  [[nodiscard]] bool has(std::string_view symbol) const {
    return !symbol.starts_with('_') && (text.find(fmt::format("\ndef {}(", symbol)) != text.npos ||
                                        text.find(fmt::format("\n{} = ", symbol)) != text.npos);
  }
};

constexpr RuntimeFile kRules{"rules.bzl", kRulesBzl};
constexpr RuntimeFile kSkylib{"skylib.bzl", kSkylibBzl};

// What the hub's bazel.bzl calls them.
constexpr auto kGlobals =
    std::to_array<std::pair<std::string_view, std::string_view>>({{"CcInfo", "cc_info"}, {"cc_common", "common"}});

std::string_view global_named(std::string_view symbol) {
  const auto* found = std::ranges::find(kGlobals, symbol, [](const auto& global) { return global.first; });
  return found == kGlobals.end() ? "" : found->second;
}

// Empty if none has all its symbols.
std::string_view runtime_file_for(const StarlarkFile::Call& load) {
  if (load.function != "load" || load.arguments.size() < 2) return {};
  const auto has_all = [&](const auto& has) {
    return std::ranges::all_of(load.arguments.begin() + 1, load.arguments.end(), has, &StarlarkFile::Argument::text);
  };
  const std::string_view from = load.arguments.front().text();
  if (from.starts_with("@bazel_skylib//") || from.starts_with("@rules_license//"))
    return has_all([](std::string_view symbol) { return kSkylib.has(symbol); }) ? kSkylib.name : "";
  if (!from.starts_with("@rules_cc//")) return {};
  if (has_all([](std::string_view symbol) { return !global_named(symbol).empty(); })) return "bazel.bzl";
  return has_all([](std::string_view symbol) { return kRules.has(symbol); }) ? kRules.name : "";
}

void redirect(const StarlarkFile::Call& load, const std::string& hub, TextEdits& edits) {
  const std::string_view file = runtime_file_for(load);
  if (file.empty()) return;
  edits.replace(load.arguments.front().text(), runtime_label(hub, file));
  for (const StarlarkFile::Argument& argument : std::span(load.arguments).subspan(1)) {
    const std::string_view symbol = argument.text();
    if (global_named(symbol).empty()) continue;
    const std::string keyword = argument.keyword.empty() ? fmt::format("{} = ", symbol) : "";
    edits.replace({symbol.data() - 1, symbol.size() + 2}, fmt::format("{}\"{}\"", keyword, global_named(symbol)));
  }
}

}  // namespace

bool hub_answers(const StarlarkFile::Call& load) { return !runtime_file_for(load).empty(); }

std::string load_rules_from_hub(const StarlarkFile& file, const std::string& hub, TextEdits& edits) {
  for (const StarlarkFile::Call& call : file.calls()) redirect(call, hub, edits);

  Strings loads;
  const auto load = [&](std::string_view from, std::string_view as, std::string_view symbol) {
    add_unique(loads, {fmt::format(R"(load("{}", {} = "{}"))", runtime_label(hub, from), as, symbol)});
  };
  const auto tokens = file.tokens();
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    const std::string_view word = tokens[i].text;
    const bool is_rule = tokens[i + 1].text == "(" && kRules.has(word);
    if (tokens[i].kind != StarlarkFile::Token::Kind::word || (!is_rule && global_named(word).empty())) continue;
    if (i >= 2 && tokens[i - 1].text == ".") {
      if (!is_rule || tokens[i - 2].text != "native") continue;
      const std::string name = fmt::format("_stax_{}", word);
      edits.replace({tokens[i - 2].text.begin(), word.end()}, name);
      load(kRules.name, name, word);
    } else if (!file.loads(word) && !file.defined().contains(word)) {
      load(is_rule ? kRules.name : "bazel.bzl", word, is_rule ? word : global_named(word));
    }
  }
  return join(loads, "; ");
}

}  // namespace stax
