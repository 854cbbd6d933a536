#include "oci/credential_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/temporary.h"
#include "base/text.h"
#include "oci/base64.h"

namespace stax {
namespace {

constexpr std::uint64_t kMaxFileBytes = std::uint64_t{4} << 20U;
constexpr unsigned kOwnerOnly = 0600;
constexpr std::string_view kRepair = "correct it, or remove it and run `stax login` again";

bool names_host(std::string_view text, std::string_view host) { return CredentialKey::parse(text).covers(host, ""); }

}  // namespace

CredentialFile CredentialFile::read(const fs::path& path) {
  CredentialFile file(decode_text(read_file(path, kMaxFileBytes).value_or("")), path.string());
  // The oldest format has its entries at the top.
  if (path.filename() == ".dockercfg" && !file.document_->contains("auths")) {
    *file.document_ = Json{{"auths", *file.document_}};
  }
  return file;
}

CredentialFile::CredentialFile(std::string_view text, std::string name) : name_(std::move(name)) {
  try {
    document_ = std::make_shared<Json>(trim(text).empty() ? Json::object() : parse_json(text, name_));
  } catch (const Error& error) {
    throw Error(error.kind(), error.cause(), std::string(kRepair));
  }
  if (!document_->is_object()) throw broken("it is not a JSON object");
  for (const std::string_view key : {"auths", "credHelpers"}) {
    const Json& table = member(*document_, key);
    if (!table.is_object() && !table.is_null()) throw broken(fmt::format("{} is not an object", key));
  }
}

std::optional<std::string> CredentialFile::helper_for(std::string_view host) const {
  const Json* chosen = &member(*document_, "credsStore");
  for (const auto& item : member(*document_, "credHelpers").items()) {
    if (names_host(item.key(), host)) chosen = &item.value();
  }
  const std::string place = fmt::format("the helper for {}", host);
  std::string name = text_at(*chosen, place);
  if (name.empty()) return std::nullopt;
  if (!is_word(name, "._-")) throw broken(place + " is not a plain name");
  return name;
}

Credentials CredentialFile::entry_for(std::string_view host, std::string_view path) const {
  Credentials best;
  std::pair<std::size_t, bool> best_rank;
  for (const auto& item : member(*document_, "auths").items()) {
    const CredentialKey key = CredentialKey::parse(item.key());
    if (!key.covers(host, path)) continue;
    const std::pair rank(key.path.size(), item.key() == docker_key(host));
    Credentials found = read_entry(item.value(), host);
    if (found.empty() || (!best.empty() && rank <= best_rank)) continue;
    best = std::move(found);
    best_rank = rank;
  }
  return best;
}

void CredentialFile::set(std::string_view host, const Credentials& credentials) {
  erase(host);
  Json& entry = (*document_)["auths"][docker_key(host)] = Json::object();
  if (!credentials.password.empty()) entry["auth"] = credentials.basic();
  if (!credentials.identity_token.empty()) entry["identitytoken"] = credentials.identity_token;
}

bool CredentialFile::erase(std::string_view host) {
  std::vector<std::string> keys;
  for (const auto& item : member(*document_, "auths").items()) {
    if (names_host(item.key(), host)) keys.push_back(item.key());
  }
  for (const std::string& key : keys) (*document_)["auths"].erase(key);
  return !keys.empty();
}

void CredentialFile::write(const fs::path& path) const { replace_file(path, pretty_json(*document_), kOwnerOnly); }

Credentials CredentialFile::read_entry(const Json& entry, std::string_view host) const {
  if (!entry.is_object() && !entry.is_null()) throw broken(fmt::format("the entry for {} is not an object", host));
  const auto field = [&](std::string_view key) {
    return text_at(member(entry, key), fmt::format("the {} for {}", key, host));
  };
  Credentials credentials{.username = field("username"),
                          .password = field("password"),
                          .identity_token = field("identitytoken"),
                          .registry_token = field("registrytoken")};
  if (std::ranges::any_of(credentials.registry_token, is_control)) {
    throw broken(fmt::format("the registrytoken for {} holds a control character", host));
  }
  // The base64 command breaks long lines.
  if (const std::string auth = replace_all(trim(field("auth")), "\n", ""); !auth.empty()) {
    const auto pair = decode_base64(auth);
    if (!pair || pair->find(':') == std::string::npos) {
      throw broken(fmt::format("the auth for {} is not user:password in base64", host));
    }
    std::tie(credentials.username, credentials.password) = split_once(*pair, ':');
  }
  return credentials;
}

std::string CredentialFile::text_at(const Json& value, std::string_view place) const {
  if (value.is_null()) return {};
  if (!value.is_string()) throw broken(fmt::format("{} is not a string", place));
  return value.get<std::string>();
}

Error CredentialFile::broken(std::string_view fault) const {
  return {ErrorKind::invalid_input, fmt::format("cannot read the credentials in {}: {}", name_, fault),
          std::string(kRepair)};
}

}  // namespace stax
