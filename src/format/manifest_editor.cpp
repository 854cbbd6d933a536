#include "format/manifest_editor.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "format/yaml.h"
#include "format/yaml_list.h"
#include "format/yaml_writer.h"
#include "model/manifest.h"

namespace stax {
namespace {

constexpr std::size_t kNone = std::string::npos;
constexpr std::string_view kMark = "\xEF\xBB\xBF";

std::string to_utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : utf16_of(text)) {
    const auto high = static_cast<char>(unit >> 8U);
    const auto low = static_cast<char>(unit & 0xFFU);
    bytes += big_endian ? std::string{high, low} : std::string{low, high};
  }
  return bytes;
}

auto& value_at(auto& document, const std::vector<std::size_t>& place) {
  auto* value = &document;
  for (const std::size_t position : place) value = &value->children.at(position);
  return *value;
}

auto& source_in(auto& document, std::size_t index) {
  auto& entry = document.find("packages")->children.at(index);
  for (const char* key : {"ref", "path", "url", "rev"}) {
    if (auto* value = entry.find(key)) return *value;
  }
  return entry;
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

// `dash` is all that stands before it on its first line.
std::string block_item(const std::string& dash, const Value& item, const std::string& newline) {
  return dash + replace_all(yaml_block(item), "\n", newline + std::string(dash.size(), ' '));
}

std::string appended_in_block(std::string text, const ListText& list, const Value& item, const std::string& newline) {
  if (list.items.empty()) {
    text.insert(line_end(text, list.begin), newline + block_item("  - ", item, newline));
    const std::size_t word = text.find_first_not_of(' ', list.begin);
    const std::size_t word_end = std::min(text.find_first_of(" \r\n", word), text.size());
    const std::string value = to_lower(text.substr(word, word_end - word));
    return value == "~" || value == "null" ? text.erase(list.begin, word_end - list.begin) : text;
  }
  const ListText::Item& last = list.items.back();
  const std::size_t gap = std::max<std::size_t>(text.find_first_not_of(' ', last.begin + 1) - last.begin - 1, 1);
  return text.insert(last.end,
                     newline + block_item(lead_of(text, last.begin) + '-' + std::string(gap, ' '), item, newline));
}

std::string with_item(const std::string& text, const Value& list, const Value& item, const std::string& newline) {
  const ListText scanned = scan_list(text, offset_of(text, list.key_at));
  return scanned.flow ? appended_in_flow(text, scanned, yaml_flow(item), newline)
                      : appended_in_block(text, scanned, item, newline);
}

bool is_in_flow(const std::string& text, const Value& map) {
  return text[past_properties(text, offset_of(text, map.where))] == '{';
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
  append(as.empty() ? Value::of("", source)
                    : Value::map_of({Value::of(is_path(source) ? "path" : "ref", source), Value::of("as", as)}));
}

void ManifestEditor::append(const Value& entry) {
  Value meant = document_;
  Value* packages = meant.find("packages");
  if (packages == nullptr) {
    meant.children.push_back({.children = {entry}, .key = "packages"});
    return accept(with_new_list(entry), meant);
  }
  packages->children.push_back(entry);
  accept(with_item(text_, *packages, entry, newline_), meant);
}

void ManifestEditor::remove(std::size_t index) {
  Value meant = document_;
  Value& packages = *meant.find("packages");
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
  Value& entry = meant.find("packages")->children.at(index);
  if (Value* value = entry.find(key)) return replace_scalar(meant, *value, text);
  if (Value* other = entry.find(instead_of)) {
    const std::size_t at = text_.find(instead_of, offset_of(text_, other->key_at));
    if (at == kNone) throw refusal();
    other->key = key;
    accept(std::string(text_).replace(at, instead_of.size(), key), meant);
    return set_key(index, key, text);
  }
  add_member(place_of(index), Value::of(key, text));
}

void ManifestEditor::make_map(std::size_t index) {
  Value meant = document_;
  Value& entry = value_at(meant, place_of(index));
  if (entry.kind != Value::Kind::scalar) return;
  const auto [begin, end] = extent_of(entry);
  const char* key = is_archive_url(entry.scalar) ? "url" : "ref";
  entry = Value::map_of({Value::of(is_path(entry.scalar) ? "path" : key, entry.scalar)});
  accept(std::string(text_).replace(begin, end - begin, yaml_flow(entry)), meant);
}

void ManifestEditor::merge_keys(std::size_t index, const Value& keys) { merge_at(place_of(index), keys); }

void ManifestEditor::remove_key(std::size_t index, std::string_view key) {
  Value meant = document_;
  Value& entry = value_at(meant, place_of(index));
  const std::optional<Value> member = entry.take(key);
  if (!member) return;
  std::size_t begin = offset_of(text_, member->key_at);
  const auto end_of_list = [&] {
    const ListText list = scan_list(text_, begin);
    return list.flow || list.items.empty() ? list.end + 1 : list.items.back().end;
  };
  std::size_t end = member->kind == Value::Kind::list ? end_of_list() : extent_of(*member).second;
  const std::size_t before = text_.find_last_not_of(" \r\n", begin - 1);
  if (is_in_flow(text_, entry) && text_[before] == ',') {
    begin = before;
  } else if (is_in_flow(text_, entry) || !trim(lead_of(text_, begin)).empty()) {
    end = text_.find_first_not_of(", \r\n", end);  // The next key takes its place.
  } else {
    begin = line_start(text_, begin) - newline_.size();
    end = line_end(text_, end);
  }
  accept(std::string(text_).erase(begin, end - begin), meant);
}

void ManifestEditor::rename_in_list(std::size_t index, std::string_view key, const std::string& from,
                                    const std::string& to) {
  Value meant = document_;
  Value* list = value_at(meant, place_of(index)).find(key);
  if (list == nullptr) return;
  for (Value& item : list->kind == Value::Kind::scalar ? std::span(list, 1) : std::span(list->children)) {
    if (item.scalar == from) return replace_scalar(meant, item, to);
  }
}

std::size_t ManifestEditor::size() const {
  const Value* packages = document_.find("packages");
  return packages != nullptr ? packages->children.size() : 0;
}

const Value& ManifestEditor::entry(std::size_t index) const { return value_at(document_, place_of(index)); }

ManifestEditor::Place ManifestEditor::place_of(std::size_t index) const {
  return {static_cast<std::size_t>(document_.find("packages") - document_.children.data()), index};
}

void ManifestEditor::merge_at(const Place& map, const Value& keys) {
  for (const Value& member : keys.children) {
    Value meant = document_;
    Value& own_map = value_at(meant, map);
    Value* own = own_map.find(member.key);
    if (own == nullptr) {
      add_member(map, member);
      continue;
    }
    Place place = map;
    place.push_back(static_cast<std::size_t>(own - own_map.children.data()));
    if (own->kind == Value::Kind::list || member.kind == Value::Kind::list) {
      add_items(place, member);
    } else if (member.kind == Value::Kind::scalar) {
      replace_scalar(meant, *own, member.scalar);
    } else {
      merge_at(place, member);
    }
  }
}

// It goes after the last key that holds a scalar, which is where the map is known to end. Without one it goes first.
void ManifestEditor::add_member(const Place& map, const Value& member) {
  Value meant = document_;
  Value& own = value_at(meant, map);
  if (own.kind != Value::Kind::map) throw refusal();
  const std::string pair = fmt::format("{}: {}", yaml_scalar(member.key), yaml_flow(member));
  const bool is_flow = is_in_flow(text_, own);
  const auto line_break_before = [&](const Value& other) {
    return newline_ + std::string(lead_of(text_, offset_of(text_, other.key_at)).size(), ' ');
  };
  const auto last = std::ranges::find(own.children.rbegin(), own.children.rend(), Value::Kind::scalar, &Value::kind);
  std::string text = text_;
  if (own.children.empty()) {
    text.insert(past_properties(text, offset_of(text, own.where)) + 1, pair);
  } else if (last == own.children.rend()) {
    const Value& first = own.children.front();
    text.insert(offset_of(text, first.key_at), pair + (is_flow ? ", " : line_break_before(first)));
  } else {
    const std::size_t end = extent_of(*last).second;
    text.insert(is_flow ? end : line_end(text, end), (is_flow ? ", " : line_break_before(*last)) + pair);
  }
  own.children.insert(last.base(), member);
  accept(std::move(text), meant);
}

void ManifestEditor::add_items(const Place& list, const Value& items) {
  for (const std::string& item : items.texts()) {
    Value meant = document_;
    Value& own = value_at(meant, list);
    if (std::ranges::count(own.texts(), item) > 0) continue;
    const Value before = own;
    own.merge(Value::list_of("", {item}));
    if (before.kind != Value::Kind::scalar) {
      accept(with_item(text_, before, own.children.back(), newline_), meant);
      continue;
    }
    const auto [begin, end] = extent_of(before);
    accept(std::string(text_).replace(begin, end - begin, yaml_flow(own)), meant);
  }
}

std::pair<std::size_t, std::size_t> ManifestEditor::extent_of(const Value& scalar) const {
  const std::size_t at = text_.find(scalar.scalar, offset_of(text_, scalar.where));
  if (at == kNone) throw refusal();
  const std::size_t quote = text_[at - 1] == '"' || text_[at - 1] == '\'' ? 1 : 0;
  return {at - quote, at + scalar.scalar.size() + quote};
}

void ManifestEditor::replace_scalar(const Value& meant, Value& value, const std::string& text) {
  const auto [begin, end] = extent_of(value);
  const bool is_quoted = end - begin > value.scalar.size();
  std::string changed = is_quoted ? std::string(text_).replace(begin + 1, value.scalar.size(), text)
                                  : std::string(text_).replace(begin, value.scalar.size(), yaml_scalar(text));
  value.scalar = text;
  accept(std::move(changed), meant);
}

std::string ManifestEditor::bytes() const {
  const std::string text = has_mark_ ? std::string(kMark) + text_ : text_;
  return encoding_ == Encoding::utf8 ? text : to_utf16(text, encoding_ == Encoding::utf16_big);
}

std::string ManifestEditor::with_new_list(const Value& entry) const {
  std::string text = text_;
  const bool is_map = document_.kind == Value::Kind::map;
  const std::size_t start = offset_of(text, document_.where);
  if (is_map && text[start] == '{') {
    const std::size_t end = text.find_last_not_of(" \r\n", text.rfind('}') - 1) + 1;
    const bool needs_comma = text[end - 1] != '{' && text[end - 1] != ',';
    return text.insert(end, fmt::format("{}packages: [{}]", needs_comma ? ", " : "", yaml_flow(entry)));
  }
  const std::size_t end = is_map ? document_end(text, start) : text.size();
  const std::string lead = is_map ? lead_of(text, start) : "";
  return text.insert(
      end, fmt::format("{2}{0}packages:{1}{3}{1}", lead, newline_, line_start(text, end) == end ? "" : newline_,
                       block_item(lead + "  - ", entry, newline_)));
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
  if (!document.is_same_as(meant)) throw refusal();
  text_ = std::move(text);
  document_ = std::move(document);
}

}  // namespace stax
