#include "format/trust_reader.h"

#include <fmt/core.h>
#include <stax/reference.h>

#include <algorithm>

#include "model/host.h"

namespace stax {
namespace {

// A prefix that no repository could start with would be a rule that holds for nothing, in silence.
std::string trusted_prefix(const Value& rule) {
  std::string_view text = without_scheme(rule.key);
  while (text.ends_with('/')) text.remove_suffix(1);
  const auto [host, path] = split_once(text, '/');
  try {
    const Repository sample = Repository::parse(fmt::format("{}/a/b", text));
    if (canonical_host(sample.host()) == canonical_host(host) && sample.path().starts_with(path))
      return path.empty() ? canonical_host(host) : fmt::format("{}/{}", canonical_host(host), path);
  } catch (const Error&) {
    // The error below says what is wanted here.
  }
  throw rule.key_at.error(fmt::format("'{}' is not the start of a repository's name", rule.key),
                          "write a host, and perhaps a path in lower case, as in ghcr.io/acme; no tag and no '*'");
}

TrustRule::Key trusted_key(const Value& value, const fs::path& folder) {
  // The text is not quoted: it may be a private key.
  if (value.text().find("-----") != std::string::npos || value.text().empty())
    throw value.where.error("'keys' takes the names of files", "save the public key in one, and name that");
  return {.name = value.text(), .file = (folder / value.path()).lexically_normal(), .where = value.where};
}

}  // namespace

std::vector<TrustRule> read_trust(const Value& trust, const fs::path& folder) {
  std::vector<TrustRule> rules;
  for (const Value& member : trust.members()) {
    TrustRule rule{.prefix = trusted_prefix(member), .where = member.key_at};
    if (std::ranges::count(rules, rule.prefix, &TrustRule::prefix) > 0)
      throw member.key_at.error(fmt::format("{} has a rule already", rule.prefix), "list all its keys in one");
    Fields fields(member);
    const Value* keys = fields.find("keys");
    fields.refuse_unknown();
    for (const Value& key : keys == nullptr ? std::span<const Value>() : keys->one_or_more())
      rule.keys.push_back(trusted_key(key, folder));
    if (rule.keys.empty()) {
      throw member.key_at.error(fmt::format("the rule for {} has no key", rule.prefix),
                                "write it like {keys: [keys/acme.pub]}, or remove it");
    }
    rules.push_back(std::move(rule));
  }
  return rules;
}

}  // namespace stax
