#include "listfile/variable_commands.h"

#include <algorithm>
#include <array>

#include "base/fs.h"
#include "base/text.h"

namespace stax::listfile {
namespace {

// Of those in the commands that are read with up_to_keyword().
bool is_keyword(std::string_view word) {
  constexpr std::array kKeywords{"ARCHIVE",
                                 "COMPONENT",
                                 "CONFIGURATIONS",
                                 "DESTINATION",
                                 "DOC",
                                 "ENV",
                                 "EXPORT",
                                 "FILES_MATCHING",
                                 "FILE_PERMISSIONS",
                                 "FILE_SET",
                                 "HINTS",
                                 "INCLUDES",
                                 "LIBRARY",
                                 "NAMES",
                                 "NAMES_PER_DIR",
                                 "NO_CACHE",
                                 "NO_DEFAULT_PATH",
                                 "OPTIONAL",
                                 "PATHS",
                                 "PATH_SUFFIXES",
                                 "PATTERN",
                                 "PERMISSIONS",
                                 "PROPERTIES",
                                 "PUBLIC_HEADER",
                                 "REGEX",
                                 "RENAME",
                                 "REQUIRED",
                                 "RUNTIME",
                                 "TYPE",
                                 "USE_SOURCE_PERMISSIONS"};
  return std::ranges::find(kKeywords, word) != kKeywords.end();
}

std::size_t index_of(const Words& words, std::string_view word) {
  return static_cast<std::size_t>(std::ranges::find(words, word) - words.begin());
}

void apply_set(const Call& call, Variables& variables) {
  const std::string& name = call.at(0);
  const std::size_t end = std::min(index_of(call.arguments, "CACHE"), index_of(call.arguments, "PARENT_SCOPE"));
  if (end == 0) return;
  std::optional<Value> value;
  if (end > 1) value = Value{join(call.from(1).first(end - 1), ";"), call.certain};
  if (call.at(end) == "PARENT_SCOPE") {
    variables.set_in_parent(name, std::move(value));
  } else if (call.at(end) != "CACHE") {
    variables.set(name, std::move(value));
  } else if (call.has("FORCE") || call.has("INTERNAL") || variables.find(name) == nullptr) {
    variables.set_in_cache(name, value.value_or(Value{.certain = call.certain}));
  }
}

void apply_list(const Call& call, Variables& variables) {
  const std::string& operation = call.at(0);
  const Value before = variables.get(call.at(1));
  const bool certain = call.certain && before.certain;
  if (operation == "APPEND" || operation == "PREPEND" || operation == "INSERT") {
    const std::string items = join(call.from(operation == "INSERT" ? 3 : 2), ";");
    variables.set(call.at(1), Value{before.text.empty() ? items : before.text + ';' + items, certain});
  } else if (operation == "REMOVE_ITEM") {
    Words items = list_items(before.text);
    std::erase_if(items, [&](const std::string& item) { return std::ranges::count(call.from(2), item) > 0; });
    variables.set(call.at(1), Value{join(items, ";"), certain});
  } else if (operation == "TRANSFORM" && call.arguments.size() == 4 && call.at(2) == "PREPEND") {
    Words items = list_items(before.text);
    for (std::string& item : items) item.insert(0, call.at(3), 0, 1024);
    variables.set(call.at(1), Value{join(items, ";"), certain});
  } else if (operation == "GET" || operation == "LENGTH" || operation == "FIND" || operation == "JOIN" ||
             call.has("OUTPUT_VARIABLE")) {
    variables.set(call.arguments.back(), unknown_value());
  } else if (operation != "REMOVE_DUPLICATES" && operation != "SORT" && operation != "REVERSE") {
    variables.set(call.at(1), Value{before.text + kUnknown, false});
  }
}

void apply_string(const Call& call, Variables& variables) {
  const std::string& operation = call.at(0);
  const auto give = [&](std::size_t at, std::string text) {
    variables.set(call.at(at), Value{std::move(text), call.certain});
  };
  if (operation == "TOLOWER" || operation == "TOUPPER") {
    give(2, operation == "TOLOWER" ? to_lower(call.at(1)) : to_upper(call.at(1)));
  } else if (operation == "REPLACE" && !call.at(1).empty() && call.at(2).size() < 64) {
    give(3, replace_all(join(call.from(4), ""), call.at(1), call.at(2)));
  } else if (operation == "COMPARE" && call.at(1) == "EQUAL" && is_known(call.at(2) + call.at(3))) {
    give(4, call.at(2) == call.at(3) ? "1" : "0");
  } else if (operation == "CONCAT") {
    give(1, join(call.from(2), ""));
  } else if (operation == "APPEND") {
    const Value before = variables.get(call.at(1));
    variables.set(call.at(1), Value{before.text + join(call.from(2), ""), call.certain && before.certain});
  } else if (operation == "REGEX" || operation == "REPLACE") {
    variables.set(call.at(call.at(1) == "REPLACE" ? 4 : 3), unknown_value());
  } else {
    variables.set(operation == "TIMESTAMP" || operation == "PREPEND" ? call.at(1) : call.arguments.back(),
                  unknown_value());
  }
}

void apply_filename(const Call& call, Variables& variables) {
  const fs::path path = call.at(1);
  const std::string& part = call.at(2);
  Value result{.certain = call.certain};
  if (part == "ABSOLUTE" || part == "REALPATH") {
    result.text = (variables.get("CMAKE_CURRENT_SOURCE_DIR").text / path).lexically_normal();
  } else if (part == "DIRECTORY" || part == "PATH") {
    result.text = path.parent_path();
  } else if (part == "NAME") {
    result.text = path.filename();
  } else if (part == "NAME_WE") {
    result.text = split_once(path.filename().native(), '.').first;
  } else {
    result = unknown_value();
  }
  variables.set(call.at(0), std::move(result));
}

void apply_parse_arguments(const Call& call, Variables& variables) {
  const std::size_t first = call.at(0) == "PARSE_ARGV" ? 2 : 0;
  Words words = list_items(first == 0 ? join(call.from(4), ";") : variables.get("ARGN").text);
  const std::string prefix = call.at(first) + '_';
  const Words flags = list_items(call.at(first + 1));
  const Words keywords = list_items(call.at(first + 2) + ';' + call.at(first + 3));
  for (const std::string& flag : flags)
    variables.set(prefix + flag, Value{index_of(words, flag) < words.size() ? "TRUE" : "FALSE", call.certain});
  std::unordered_map<std::string, Words> values{{"UNPARSED_ARGUMENTS", {}}};
  for (const std::string& keyword : keywords) values[keyword];
  Words* current = &values["UNPARSED_ARGUMENTS"];
  for (std::string& word : words) {
    if (const auto found = values.find(word); found != values.end()) {
      current = &found->second;
    } else if (index_of(flags, word) == flags.size()) {
      current->push_back(std::move(word));
    }
  }
  for (const auto& [keyword, items] : values) {
    variables.set(prefix + keyword,
                  items.empty() ? std::nullopt : std::optional(Value{join(items, ";"), call.certain}));
  }
}

// Where the commands that ask the machine, or that compute, leave their results.
Words result_variables(const Call& call) {
  const std::string_view name = call.name;
  if (name == "execute_process") return {call.after("OUTPUT_VARIABLE"), call.after("RESULT_VARIABLE")};
  if (name == "math") return {call.at(1)};
  if (name == "cmake_path" || name.starts_with("check_")) return {call.arguments.back()};
  if (name == "file") {
    const std::string& operation = call.at(0);
    if (operation == "READ" || operation == "STRINGS" || operation.starts_with("TO_")) return {call.at(2)};
    return operation.starts_with("GLOB") || operation == "RELATIVE_PATH" ? Words{call.at(1)} : Words{};
  }
  const bool asks =
      name.starts_with("get_") || name.starts_with("try_") || (name.starts_with("find_") && name != "find_package");
  return asks ? Words{call.at(0)} : Words{};
}

}  // namespace

const std::string& Call::at(std::size_t index) const {
  static const std::string none;
  return index < arguments.size() ? arguments[index] : none;
}

std::span<const std::string> Call::from(std::size_t index) const {
  return std::span(arguments).subspan(std::min(index, arguments.size()));
}

bool Call::has(std::string_view keyword) const { return index_of(arguments, keyword) < arguments.size(); }

const std::string& Call::after(std::string_view keyword) const { return at(index_of(arguments, keyword) + 1); }

Words Call::up_to_keyword(std::size_t index) const {
  const auto rest = from(index);
  return list_items(join({rest.begin(), std::ranges::find_if(rest, is_keyword)}, ";"));
}

Words Call::all_after(std::string_view keyword) const { return up_to_keyword(index_of(arguments, keyword) + 1); }

void apply(const Call& call, Variables& variables) {
  if (call.arguments.empty()) return;
  if (call.name == "set" || call.name == "unset") return apply_set(call, variables);
  if (call.name == "list") return apply_list(call, variables);
  if (call.name == "string") return apply_string(call, variables);
  if (call.name == "get_filename_component") return apply_filename(call, variables);
  if (call.name == "cmake_parse_arguments") return apply_parse_arguments(call, variables);
  for (const std::string& name : result_variables(call)) {
    if (!name.empty()) variables.set(name, unknown_value());
  }
}

}  // namespace stax::listfile
