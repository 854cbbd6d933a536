#include "compile/reported_target.h"

#include <algorithm>

#include "base/text.h"

namespace stax {
namespace {

// Report.cmake writes these two.
constexpr char kBeforeExpression = '\2';
constexpr std::string_view kQuotedStart = "\1";

// As CMake splits a list: not at an escaped semicolon, and not within square brackets.
Strings items_in_list(std::string_view list) {
  Strings items(1);
  int depth = 0;
  for (std::size_t at = 0; at < list.size(); ++at) {
    depth += static_cast<int>(list[at] == '[') - static_cast<int>(list[at] == ']');
    if (list[at] == ';' && depth == 0) {
      items.emplace_back();
    } else {
      items.back() += list[list.substr(at).starts_with("\\;") ? ++at : at];
    }
  }
  std::erase(items, "");
  return items;
}

// The start of a generator expression: its name, and its parameters up to the first bracket.
struct ExpressionHead {
  std::string_view name;
  std::vector<std::string_view> parameters;

  [[nodiscard]] bool asks_about_user() const {
    return name == "TARGET_POLICY" || name == "COMPILE_FEATURES" ||
           (name == "TARGET_PROPERTY" && parameters.size() == 1);
  }
  [[nodiscard]] bool asks_about_language() const {
    return name.starts_with("COMPILE_LANG") || name.starts_with("LINK_LANG");
  }
};

std::vector<ExpressionHead> heads_in(std::string_view expression) {
  std::vector<ExpressionHead> heads;
  for (std::size_t at = expression.find("$<"); at != std::string_view::npos; at = expression.find("$<", at + 2)) {
    const std::string_view rest = expression.substr(at + 2);
    const auto [name, parameters] = split_once(rest.substr(0, rest.find_first_of("<>")), ':');
    heads.push_back({name, split(parameters, ',')});
  }
  return heads;
}

// One line of the report, for each language that stax has a name for.
struct ReportedLine {
  std::string property;
  std::string expression;
  Strings for_any;
  std::map<Language, Strings> by_language;

  // CMake could not evaluate it for a language that the package has not enabled, such as CUDA.
  [[nodiscard]] bool depends_on_user(const ExpressionHead& head) const {
    if (!head.asks_about_language()) return head.asks_about_user();
    return std::ranges::any_of(
        std::span(head.parameters).first(head.name.ends_with("_ID") ? 1 : head.parameters.size()),
        [&](std::string_view name) {
          const auto language = language_named(name);
          return !language || !by_language.contains(*language);
        });
  }

  [[nodiscard]] std::vector<ReportedValue> values() const {
    const std::vector<ExpressionHead> heads = heads_in(expression);
    const bool is_for_cmake = std::ranges::any_of(heads, [&](const auto& head) { return depends_on_user(head); });
    std::vector<ReportedValue> values;
    for (const auto& [language, items] : by_language) {
      auto same = std::ranges::find(values, items, &ReportedValue::items);
      if (same == values.end()) same = values.insert(same, {.items = items});
      same->languages.insert(language);
    }
    if (values.size() <= 1 && std::ranges::none_of(heads, &ExpressionHead::asks_about_language))
      values = {{.items = for_any}};
    for (ReportedValue& value : values) value.expression = is_for_cmake ? expression : "";
    if (!is_for_cmake) std::erase_if(values, [](const ReportedValue& value) { return value.items.empty(); });
    return values;
  }
};

// Follows the marks that Report.cmake has put around what $<LINK_ONLY> and its kin hold.
class LinkLineReader {
 public:
  LinkLineReader(const ReportedValue& value, std::vector<LinkItem>& line)
      : line_(line),
        open_{{"", {.kind = LinkItem::Kind::library, .languages = value.languages, .expression = value.expression}}} {}

  void add(const std::string& text) {
    if (text == "@END" && open_.size() > 1) return close();
    if (text.starts_with("@LINK_") || text == "@COMPILE_ONLY") return open(text);
    const bool is_several = std::ranges::any_of(open_, &Mark::takes_parameters);
    for (const std::string_view word : is_several ? split(text, ',') : std::vector<std::string_view>{text})
      add_word(std::string(trim(word)));
  }

 private:
  struct Mark {
    std::string name;
    LinkItem pattern;  // for the items within it
    std::string feature;

    [[nodiscard]] bool takes_parameters() const { return name == "@LINK_LIBRARY" || name == "@LINK_GROUP"; }
  };

  void open(const std::string& name) {
    LinkItem pattern = open_.back().pattern;
    if (name == "@LINK_ONLY") pattern.visibility.consumers = false;
    if (name == "@COMPILE_ONLY") pattern.role = LinkItem::Role::compile_only;
    open_.push_back({name, std::move(pattern)});
  }

  void close() {
    if (open_.back().name == "@LINK_GROUP") add_bracket(LinkItem::Kind::group_end);
    open_.pop_back();
  }

  void add_word(const std::string& word) {
    Mark& mark = open_.back();
    if (word.empty()) return;
    if (!mark.takes_parameters() || !mark.feature.empty()) {
      line_.emplace_back(mark.pattern).value = word;
      return;
    }
    mark.feature = word;
    if (mark.name == "@LINK_GROUP") return add_bracket(LinkItem::Kind::group_begin);
    mark.pattern.feature = word;
  }

  void add_bracket(LinkItem::Kind kind) {
    LinkItem& bracket = line_.emplace_back(open_.back().pattern);
    bracket.kind = kind;
    bracket.feature = open_.back().feature;
  }

  std::vector<LinkItem>& line_;
  std::vector<Mark> open_;
};

}  // namespace

ReportedTarget::ReportedTarget(const std::map<std::string, std::string>& texts) {
  std::vector<ReportedLine> lines;
  for (const auto& [language_name, text] : texts) {
    const auto language = language_named(language_name);
    const std::vector<std::string_view> written = split(text, '\n');
    lines.resize(std::max(lines.size(), written.size()));
    for (std::size_t i = 0; i < written.size(); ++i) {
      const auto [property, rest] = split_once(written[i], '=');
      const auto [list, expression] = split_once(rest, kBeforeExpression);
      lines[i].property = property;
      lines[i].expression = replace_all(expression, kQuotedStart, "$<");
      if (language || lines[i].by_language.empty()) lines[i].for_any = items_in_list(list);
      if (language) lines[i].by_language[*language] = lines[i].for_any;
    }
  }
  for (const ReportedLine& line : lines) {
    for (ReportedValue& value : line.values()) properties_[line.property].push_back(std::move(value));
  }
}

std::vector<ReportedValue> ReportedTarget::values(std::string_view property) const {
  const auto found = properties_.find(property);
  return found == properties_.end() ? std::vector<ReportedValue>() : found->second;
}

Strings ReportedTarget::items(std::string_view property) const {
  Strings all;
  for (const ReportedValue& value : values(property)) add_unique(all, value.items);
  return all;
}

std::string ReportedTarget::text(std::string_view property) const { return join(items(property), ";"); }

std::vector<LinkItem> ReportedTarget::link_line(std::string_view property) const {
  std::vector<LinkItem> line;
  for (const ReportedValue& value : values(property)) {
    if (value.items.empty()) line.push_back({.kind = LinkItem::Kind::library, .expression = value.expression});
    LinkLineReader reader(value, line);
    for (const std::string& item : value.items) reader.add(item);
  }
  return line;
}

bool is_portable_expression(std::string_view expression) {
  return std::ranges::none_of(heads_in(expression), [](const ExpressionHead& head) {
    return head.name.starts_with("TARGET_") && !head.asks_about_user();
  });
}

Strings names_in_expression(std::string_view expression) {
  std::string text = replace_all(expression, "::", "\n");
  std::ranges::replace_if(
      text, [](char c) { return std::string_view("$<>:,;").find(c) != std::string_view::npos; }, ';');
  return items_in_list(replace_all(text, "\n", "::"));
}

}  // namespace stax
