#include "format/yaml.h"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "base/text.h"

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
  explicit TreeBuilder(std::string file) : file_(std::move(file)), root_{.where = {file_, 1, 1}} {}

  Value take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    open(Value::Kind::null, mark, anchor);
    close();
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& text) override {
    Value& value = open(Value::Kind::scalar, mark, anchor);
    if (tag != "?" && tag != "!" && !tag.starts_with("tag:yaml.org")) {
      throw value.where.error(fmt::format("YAML reads '{}' as a type tag", tag), "put the text in quotes");
    }
    if (!is_utf8(text)) throw value.where.error("this text is not UTF-8", "save the file as UTF-8");
    value.scalar = text;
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
        throw value.where.error("a second YAML document starts here", "remove the '---' line, and merge the two");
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

  std::string file_;
  Value root_;
  std::vector<std::pair<Value, YAML::anchor_t>> open_;
  std::map<YAML::anchor_t, Value> anchors_;
  std::size_t nodes_ = 0;
  std::size_t expanded_bytes_ = 0;
};

// The parser lets these through, and then reads something other than what was meant.
void refuse_ambiguous_lines(std::string_view text, const std::string& file) {
  Location where{.file = file, .line = 0, .column = 1};
  std::size_t block_indent = std::string_view::npos;  // of the line that opened a block of text
  for (const std::string_view line : split(text, '\n')) {
    ++where.line;
    const std::string_view content = trim(line);
    const std::size_t indent = line.find_first_not_of(' ');
    if (line.find('\0') != std::string_view::npos) throw where.error("this is not text", "save the file as UTF-8");
    if (content.empty() || content.starts_with('#') || indent > block_indent) continue;
    if (line[indent] == '\t') throw where.error("a tab indents this line", "indent YAML with spaces");
    if (line.starts_with("<<<<<<<")) throw where.error("a merge conflict starts here", "finish the merge");
    const std::string_view last_word = content.substr(content.rfind(' ') + 1);
    const bool opens_block = last_word.size() <= 3 && (last_word.starts_with('|') || last_word.starts_with('>'));
    block_indent = opens_block ? indent : std::string_view::npos;
  }
}

}  // namespace

Value parse_yaml(std::string bytes, const std::string& file) {
  const std::string text = replace_all(replace_all(decode_text(std::move(bytes)), "\r\n", "\n"), "\r", "\n");
  refuse_ambiguous_lines(text, file);
  std::istringstream stream(text);
  TreeBuilder builder(file);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    throw locate(file, error.mark)
        .error("invalid YAML: " + error.msg, "check the indentation, brackets and quotes up to that point");
  }
  return builder.take();
}

std::optional<Value> read_yaml(const fs::path& file) {
  auto bytes = read_file(file, kMaxYamlBytes);
  if (!bytes) return std::nullopt;
  return parse_yaml(std::move(*bytes), file.string());
}

}  // namespace stax
