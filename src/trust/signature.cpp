#include "trust/signature.h"

#include <fmt/core.h>
#include <stax/error.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "oci/base64.h"

namespace stax {
namespace {

constexpr std::string_view kStatementMediaType = "application/vnd.in-toto+json";
constexpr std::string_view kStatementType = "https://in-toto.io/Statement/v1";
constexpr std::string_view kLegacyType = "cosign container image signature";
constexpr std::size_t kMaxValues = 16;

Error no_claim(std::string fault) { return {ErrorKind::integrity, std::move(fault)}; }

Json document_in(std::string_view text) try { return parse_json(text, "it"); } catch (const Error&) {
  throw no_claim("is malformed");
}

// Empty if there is none.
std::string string_at(const Json& object, std::string_view key) {
  const Json& value = member(object, key);
  return value.is_string() ? value.get<std::string>() : "";
}

std::string decoded(std::string_view base64) {
  auto bytes = decode_base64(base64);
  if (!bytes || bytes->empty()) throw no_claim("is malformed");
  return std::move(*bytes);
}

// DSSE's pre-authentication encoding.
std::string bytes_to_sign(std::string_view statement) {
  return fmt::format("DSSEv1 {} {} {} {}", kStatementMediaType.size(), kStatementMediaType, statement.size(),
                     statement);
}

Claim read_bundle(std::string_view blob, const Digest& subject) {
  const Json bundle = document_in(blob);
  const Json& envelope = member(bundle, "dsseEnvelope");
  const Json& values = member(envelope, "signatures");
  if (!values.is_array() || values.size() > kMaxValues || string_at(envelope, "payloadType") != kStatementMediaType)
    throw no_claim("is malformed");
  const std::string payload = decoded(string_at(envelope, "payload"));
  const Json statement = document_in(payload);
  if (string_at(statement, "predicateType") != kSignaturePredicate) throw no_claim("has another predicate");
  const Json& subjects = member(statement, "subject");
  const auto is_subject = [&](const Json& one) { return string_at(member(one, "digest"), "sha256") == subject.hex(); };
  if (!subjects.is_array() || std::ranges::none_of(subjects, is_subject)) throw no_claim("is for another digest");

  Claim claim{.signed_bytes = bytes_to_sign(payload),
              .key_hint = string_at(member(member(bundle, "verificationMaterial"), "publicKey"), "hint")};
  for (const Json& value : values) claim.values.push_back(decoded(string_at(value, "sig")));
  return claim;
}

// Its `docker-reference` is left unread, as cosign leaves it: a mirror or a layout has another.
Claim read_legacy(const std::string& payload, std::string_view value, const Digest& subject) {
  const Json document = document_in(payload);
  const Json& critical = member(document, "critical");
  if (string_at(critical, "type") != kLegacyType) throw no_claim("is malformed");
  if (string_at(member(critical, "image"), "docker-manifest-digest") != subject.str())
    throw no_claim("is for another digest");
  return {.signed_bytes = payload, .values = {decoded(value)}};
}

}  // namespace

bool Claim::is_by(const PublicKey& key) const {
  return std::ranges::any_of(values, [&](const std::string& value) { return key.verifies(signed_bytes, value); });
}

Claim read_claim(Signature signature, const Digest& subject) {
  if (!is_utf8(signature.blob)) throw no_claim("is malformed");  // the JSON parser stops at a NUL
  Claim claim = signature.legacy_value ? read_legacy(signature.blob, *signature.legacy_value, subject)
                                       : read_bundle(signature.blob, subject);
  claim.signature = std::move(signature);
  return claim;
}

Signature make_bundle(const Digest& subject, const SigningKey& key) {
  const Json about{{"digest", {{"sha256", subject.hex()}}}, {"annotations", Json::object()}};
  const std::string statement = compact_json(
      {{"_type", kStatementType}, {"subject", Json::array({about})}, {"predicateType", kSignaturePredicate}});
  const Json value{{"sig", encode_base64(key.sign(bytes_to_sign(statement)))}};
  const Json envelope{{"payload", encode_base64(statement)},
                      {"payloadType", kStatementMediaType},
                      {"signatures", Json::array({value})}};
  return {.blob = compact_json({{"mediaType", kBundleType},
                                {"verificationMaterial", {{"publicKey", {{"hint", key.public_key().hint()}}}}},
                                {"dsseEnvelope", envelope}})};
}

}  // namespace stax
