#include "format/manifest_editor.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "format/yaml.h"
#include "format/yaml_list.h"
#include "model/manifest.h"

namespace stax {
namespace {

constexpr std::size_t kNone = std::string::npos;
constexpr std::string_view kMark = "\xEF\xBB\xBF";

std::string to_utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : fs::path(std::u8string(text.begin(), text.end())).u16string()) {
    const auto high = static_cast<char>(unit >> 8U);
    const auto low = static_cast<char>(unit & 0xFFU);
    bytes += big_endian ? std::string{high, low} : std::string{low, high};
  }
  return bytes;
}

// Null for a missing key, and as const as the map.
auto* member(auto& map, std::string_view key) {
  const auto found = std::ranges::find(map.children, key, &Value::key);
  return found == map.children.end() ? nullptr : &*found;
}

auto& source_in(auto& document, std::size_t index) {
  auto& entry = member(document, "packages")->children.at(index);
  for (const char* key : {"ref", "path", "url", "rev"}) {
    if (auto* value = member(entry, key)) return *value;
  }
  return entry;
}

// Null is the same as an empty list or map, as it is to the readers.
bool same(const Value& a, const Value& b) {
  const bool kinds_agree = a.kind == b.kind || a.kind == Value::Kind::null || b.kind == Value::Kind::null;
  return kinds_agree && a.key == b.key && a.scalar == b.scalar && std::ranges::equal(a.children, b.children, same);
}

Value scalar(const std::string& key, const std::string& text) {
  return {.kind = Value::Kind::scalar, .scalar = text, .key = key};
}

std::string spelled(const std::string& text) {
  const bool is_plain = is_word(text, "._/:@+^~=-") && (is_alnum(text.front()) || text.front() == '.') &&
                        text.back() != ':' && to_lower(text) != "null" && text.find("://") == kNone;
  return is_plain ? text : compact_json(Json(text));
}

std::string lead_of(std::string_view text, std::size_t offset) {
  const std::size_t start = line_start(text, offset);
  return std::string(text.substr(start, offset - start));
}

// Where a line of "..." or "---" ends the document, or else the text does.
std::size_t document_end(std::string_view text, std::size_t at) {
  while (at < text.size() && trim(text.substr(at, 4)) != "..." && trim(text.substr(at, 4)) != "---") {
    at = next_line(text, at);
  }
  return at;
}

bool has_own_lines(std::string_view text, const ListText::Item& item) {
  const std::size_t end = item.comma == kNone ? item.end : item.comma + 1;
  const std::string_view rest = trim(text.substr(end, line_end(text, end) - end));
  return trim(lead_of(text, item.begin)).empty() && (rest.empty() || rest.starts_with('#'));
}

std::string appended_in_flow(std::string text, const ListText& list, const std::string& item,
                             const std::string& newline) {
  if (list.items.empty()) return text.insert(list.begin, text[list.begin] == '#' ? item + ' ' : item);
  const ListText::Item& last = list.items.back();
  if (!has_own_lines(text, last)) return text.insert(last.end, ", " + item);
  const bool has_comma = last.comma != kNone;
  text.insert(line_end(text, has_comma ? last.comma : last.end),
              newline + lead_of(text, last.begin) + item + (has_comma ? "," : ""));
  return has_comma ? text : text.insert(last.end, ",");
}

std::string appended_in_block(std::string text, const ListText& list, const std::string& item,
                              const std::string& newline) {
  if (list.items.empty()) {
    text.insert(line_end(text, list.begin), newline + "  - " + item);
    const std::size_t word = text.find_first_not_of(' ', list.begin);
    const std::size_t word_end = std::min(text.find_first_of(" \r\n", word), text.size());
    const std::string value = to_lower(text.substr(word, word_end - word));
    return value == "~" || value == "null" ? text.erase(list.begin, word_end - list.begin) : text;
  }
  const ListText::Item& last = list.items.back();
  const std::size_t gap = std::max<std::size_t>(text.find_first_not_of(' ', last.begin + 1) - last.begin - 1, 1);
  return text.insert(last.end, newline + lead_of(text, last.begin) + '-' + std::string(gap, ' ') + item);
}

std::string without_item(std::string text, const ListText& list, std::size_t index) {
  const ListText::Item& item = list.items.at(index);
  std::size_t begin = item.begin;
  std::size_t end = item.comma == kNone ? item.end : item.comma + 1;
  if (has_own_lines(text, item)) {
    // With the break before it, so that a file without a final one stays so.
    begin = line_start(text, begin) - 1;
    if (text.substr(begin - 1, 2) == "\r\n") --begin;
    end = line_end(text, end);
  } else if (item.comma != kNone && text[text.find_first_not_of(' ', end)] != '#') {
    end = text.find_first_not_of(' ', end);
  } else if (index > 0 && !trim(lead_of(text, begin)).empty()) {
    begin = text.find_last_not_of(' ', begin - 1) + 1;
  }
  text.erase(begin, end - begin);
  if (list.flow && item.comma == kNone && index > 0) text.erase(list.items[index - 1].comma, 1);
  return text;
}

}  // namespace

ManifestEditor::ManifestEditor(const std::string& bytes, std::string file)
    : file_(std::move(file)), text_(decode_text(bytes)), document_(parse_yaml(bytes, file_)) {
  if (const std::size_t end = line_end(text_, 0); end < text_.size()) {
    newline_ = text_.substr(end, next_line(text_, 0) - end);
  }
  for (const Encoding encoding : {Encoding::utf8, Encoding::utf16_little, Encoding::utf16_big}) {
    for (const bool has_mark : {false, true}) {
      encoding_ = encoding;
      has_mark_ = has_mark;
      if ((encoding == Encoding::utf8 || is_utf8(text_)) && this->bytes() == bytes) return;
    }
  }
  throw Error(ErrorKind::invalid_input, fmt::format("cannot keep the encoding of {}", file_), "save it as UTF-8");
}

void ManifestEditor::append(const std::string& source, const std::string& as) {
  if (as.empty()) return append_item(scalar("", source), spelled(source));
  append({{is_path(source) ? "path" : "ref", source}, {"as", as}});
}

void ManifestEditor::append(const std::vector<std::pair<std::string, std::string>>& keys) {
  Value entry{.kind = Value::Kind::map};
  Strings pairs;
  for (const auto& [key, text] : keys) {
    entry.children.push_back(scalar(key, text));
    pairs.push_back(fmt::format("{}: {}", key, spelled(text)));
  }
  append_item(entry, '{' + join(pairs, ", ") + '}');
}

void ManifestEditor::append_item(const Value& entry, const std::string& item) {
  Value meant = document_;
  Value* packages = member(meant, "packages");
  if (packages == nullptr) {
    meant.children.push_back({.children = {entry}, .key = "packages"});
    accept(with_new_list(item), meant);
    return;
  }
  packages->children.push_back(entry);
  const ListText list = scan_list(text_, offset_of(text_, packages->key_at));
  accept((list.flow ? appended_in_flow : appended_in_block)(text_, list, item, newline_), meant);
}

void ManifestEditor::remove(std::size_t index) {
  Value meant = document_;
  Value& packages = *member(meant, "packages");
  const ListText list = scan_list(text_, offset_of(text_, packages.key_at));
  if (list.items.size() != packages.children.size()) throw refusal();
  std::string text = without_item(text_, list, index);
  packages.children.erase(packages.children.begin() + static_cast<std::ptrdiff_t>(index));
  accept(std::move(text), meant);
}

std::string ManifestEditor::source(std::size_t index) const { return source_in(document_, index).scalar; }

void ManifestEditor::set_source(std::size_t index, const std::string& source) {
  Value meant = document_;
  replace_scalar(meant, source_in(meant, index), source);
}

void ManifestEditor::set_key(std::size_t index, const std::string& key, const std::string& text,
                             std::string_view instead_of) {
  Value meant = document_;
  Value& entry = member(meant, "packages")->children.at(index);
  if (Value* value = member(entry, key)) return replace_scalar(meant, *value, text);
  if (Value* other = member(entry, instead_of)) {
    const std::size_t at = text_.find(instead_of, offset_of(text_, other->key_at));
    if (at == kNone) throw refusal();
    other->key = key;
    accept(std::string(text_).replace(at, instead_of.size(), key), meant);
    return set_key(index, key, text);
  }
  // After the last key that holds a scalar, which is where it is known to end.
  const auto last =
      std::ranges::find(entry.children.rbegin(), entry.children.rend(), Value::Kind::scalar, &Value::kind);
  const std::size_t at =
      last == entry.children.rend() ? kNone : text_.find(last->scalar, offset_of(text_, last->where));
  if (at == kNone) throw refusal();
  const std::size_t end = at + last->scalar.size() + (text_[at - 1] == '"' || text_[at - 1] == '\'' ? 1 : 0);
  const std::string pair = fmt::format("{}: {}", key, spelled(text));
  const std::string indent(lead_of(text_, offset_of(text_, last->key_at)).size(), ' ');
  const bool is_flow = text_[past_properties(text_, offset_of(text_, entry.where))] == '{';
  entry.children.insert(last.base(), scalar(key, text));
  accept(is_flow ? std::string(text_).insert(end, ", " + pair)
                 : std::string(text_).insert(line_end(text_, end), newline_ + indent + pair),
         meant);
}

void ManifestEditor::replace_scalar(const Value& meant, Value& value, const std::string& text) {
  const std::size_t at = text_.find(value.scalar, offset_of(text_, value.where));
  if (at == kNone) throw refusal();
  const bool is_quoted = text_[at - 1] == '"' || text_[at - 1] == '\'';
  std::string changed = std::string(text_).replace(at, value.scalar.size(), is_quoted ? text : spelled(text));
  value.scalar = text;
  accept(std::move(changed), meant);
}

std::string ManifestEditor::bytes() const {
  const std::string text = has_mark_ ? std::string(kMark) + text_ : text_;
  return encoding_ == Encoding::utf8 ? text : to_utf16(text, encoding_ == Encoding::utf16_big);
}

std::string ManifestEditor::with_new_list(const std::string& item) const {
  std::string text = text_;
  const bool is_map = document_.kind == Value::Kind::map;
  const std::size_t start = offset_of(text, document_.where);
  if (is_map && text[start] == '{') {
    const std::size_t end = text.find_last_not_of(" \r\n", text.rfind('}') - 1) + 1;
    const bool needs_comma = text[end - 1] != '{' && text[end - 1] != ',';
    return text.insert(end, fmt::format("{}packages: [{}]", needs_comma ? ", " : "", item));
  }
  const std::size_t end = is_map ? document_end(text, start) : text.size();
  return text.insert(end, fmt::format("{2}{0}packages:{1}{0}  - {3}{1}", is_map ? lead_of(text, start) : "", newline_,
                                      line_start(text, end) == end ? "" : newline_, item));
}

Error ManifestEditor::refusal() const {
  return {ErrorKind::invalid_input, fmt::format("cannot edit `packages` in {} without changing something else", file_),
          "it may use YAML anchors or aliases: edit it by hand, and run `stax build`"};
}

void ManifestEditor::accept(std::string text, const Value& meant) {
  Value document;
  try {
    document = parse_yaml(text, file_);
  } catch (const Error&) {
    throw refusal();
  }
  if (!same(document, meant)) throw refusal();
  text_ = std::move(text);
  document_ = std::move(document);
}

}  // namespace stax
