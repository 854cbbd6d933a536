#include "format/yaml.h"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>
#include <utility>

#include "format/saved_text.h"
#include "format/yaml_pitfalls.h"

namespace stax {
namespace {

constexpr std::size_t kMaxDepth = 64;
constexpr std::size_t kMaxNodes = 100'000;
constexpr std::size_t kMaxExpandedBytes = std::size_t{64} << 20U;

Location locate(const std::string& file, const YAML::Mark& mark) {
  return {.file = file, .line = std::max(mark.line, 0) + 1, .column = std::max(mark.column, 0) + 1};
}

// Pairs up the keys and values of a map that has just ended.
void finish_map(Value& map) {
  std::vector<Value> members;
  std::vector<Value> merged;
  std::map<std::string, int> lines;
  for (std::size_t i = 0; i + 1 < map.children.size(); i += 2) {
    const Value& key = map.children[i];
    Value& value = map.children[i + 1];
    if (const auto [first, fresh] = lines.emplace(key.text(), key.where.line); !fresh) {
      throw key.where.error(fmt::format("duplicate key '{}', first seen on line {}", key.scalar, first->second),
                            "keep one of the two");
    }
    value.key = key.scalar;
    value.key_at = key.where;
    (key.scalar == "<<" ? merged : members).push_back(std::move(value));
  }
  if (!merged.empty() && merged.front().kind == Value::Kind::list) merged = std::vector(merged.front().children);
  for (const Value& defaults : merged) {
    for (const Value& member : defaults.members()) {
      if (lines.emplace(member.key, 0).second) members.push_back(member);
    }
  }
  map.children = std::move(members);
}

// Builds the tree from the parser's events, so that a limit stops it before the memory is spent.
class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view text, std::string file)
      : text_(text), file_(std::move(file)), root_{.where = {file_, 1, 1}} {}

  Value take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // The parser takes what it cannot place for an empty document, again and again.
    if (std::exchange(document_start_, mark.pos) == mark.pos) {
      throw locate(file_, mark)
          .error("invalid YAML: this does not belong here", "remove it, or put the text in quotes");
    }
  }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    open(Value::Kind::null, mark, anchor);
    close();
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& text) override {
    const bool is_list_item = !open_.empty() && open_.back().first.kind == Value::Kind::list;
    Value& value = open(Value::Kind::scalar, mark, anchor);
    if (tag != "?" && tag != "!" && !tag.starts_with("tag:yaml.org")) {
      throw value.where.error(fmt::format("YAML reads '{}' as a type tag", tag), "put the text in quotes");
    }
    value.scalar = text;
    check_scalar(value, source_from(mark.pos), is_list_item);
    close();
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) throw locate(file_, mark).error("this alias stands inside its own anchor");
    count_tree(found->second, open_.size(), locate(file_, mark));
    place(found->second);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Value::Kind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Value::Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override {
    finish_map(open_.back().first);
    close();
  }

 private:
  [[nodiscard]] std::string_view source_from(int offset) const {
    return text_.substr(std::min(static_cast<std::size_t>(offset), text_.size()));
  }

  Value& open(Value::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    Value value{.kind = kind, .where = locate(file_, mark)};
    count_tree(value, open_.size(), value.where);
    return open_.emplace_back(std::move(value), anchor).first;
  }

  void close() {
    auto [value, anchor] = std::move(open_.back());
    open_.pop_back();
    if (anchor != YAML::NullAnchor) anchors_.insert_or_assign(anchor, value);
    place(std::move(value));
  }

  void place(Value value) {
    if (!open_.empty()) {
      open_.back().first.children.push_back(std::move(value));
    } else if (value.kind != Value::Kind::null) {
      if (root_.kind != Value::Kind::null) {
        throw value.where.error("a second YAML document starts here",
                                source_from(document_start_).starts_with("---")
                                    ? "remove the '---' line, and merge the two"
                                    : "line it up with the first key, and remove any '...' line above it");
      }
      root_ = std::move(value);
    }
  }

  void count_tree(const Value& value, std::size_t depth, const Location& where) {
    const bool nests = value.kind == Value::Kind::list || value.kind == Value::Kind::map;
    if (nests && depth >= kMaxDepth) throw where.error("YAML is nested deeper than the limit of 64 levels");
    if (++nodes_ > kMaxNodes) throw where.error("YAML has more than the limit of 100,000 nodes, with aliases expanded");
    expanded_bytes_ += value.scalar.size() + value.key.size();
    if (expanded_bytes_ > kMaxExpandedBytes) throw where.error("YAML aliases expand past the limit of 64 MiB");
    for (const Value& child : value.children) count_tree(child, depth + 1, where);
  }

  std::string_view text_;
  std::string file_;
  int document_start_ = -1;
  Value root_;
  std::vector<std::pair<Value, YAML::anchor_t>> open_;
  std::map<YAML::anchor_t, Value> anchors_;
  std::size_t nodes_ = 0;
  std::size_t expanded_bytes_ = 0;
};

}  // namespace

Value parse_yaml(const std::string& bytes, const std::string& file) {
  const std::string text = checked_lines(plain_text(bytes, file), file);
  std::istringstream stream(text);
  TreeBuilder builder(text, file);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    throw locate(file, error.mark).error("invalid YAML: " + error.msg, advice_on(error.msg));
  }
  return builder.take();
}

std::optional<Value> read_yaml(const fs::path& file) {
  const auto bytes = read_file(file, kMaxYamlBytes);
  if (!bytes) return std::nullopt;
  return parse_yaml(*bytes, file.string());
}

}  // namespace stax
