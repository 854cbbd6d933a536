#include "format/yaml_writer.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/text.h"

namespace stax {
namespace {

constexpr std::size_t kLongestFlowMap = 110;

bool takes_lines(const Value& value) {
  return value.kind == Value::Kind::map && yaml_flow(value).size() > kLongestFlowMap;
}

}  // namespace

std::string yaml_scalar(const std::string& text) {
  const bool is_plain = is_word(text, "._/:@+^~=-") && (is_alnum(text.front()) || text.front() == '.') &&
                        text.back() != ':' && to_lower(text) != "null" && !contains(text, "://");
  return is_plain ? text : compact_json(Json(text));
}

std::string yaml_flow(const Value& value) {
  if (value.kind == Value::Kind::null) return "~";
  if (value.kind == Value::Kind::scalar) return yaml_scalar(value.scalar);
  const bool is_map = value.kind == Value::Kind::map;
  Strings parts;
  for (const Value& child : value.children)
    parts.push_back(is_map ? fmt::format("{}: {}", yaml_scalar(child.key), yaml_flow(child)) : yaml_flow(child));
  return is_map ? fmt::format("{{{}}}", join(parts, ", ")) : fmt::format("[{}]", join(parts, ", "));
}

std::string yaml_block(const Value& value) {
  if (!takes_lines(value)) return yaml_flow(value);
  Strings lines;
  for (const Value& member : value.children) {
    lines.push_back(fmt::format("{}:{}{}", yaml_scalar(member.key), takes_lines(member) ? "\n  " : " ",
                                replace_all(yaml_block(member), "\n", "\n  ")));
  }
  return join(lines, "\n");
}

}  // namespace stax
