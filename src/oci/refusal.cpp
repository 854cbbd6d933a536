#include "oci/refusal.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "net/http_client.h"
#include "oci/credentials.h"

namespace stax {
namespace {

constexpr std::size_t kMaxQuotedBytes = 300;

// Only from the specification's error document: any other page may echo a signed address or a token.
std::string registry_words(std::string_view body) {
  const Json document = Json::parse(body, nullptr, /*allow_exceptions=*/false);
  std::vector<std::string> words;
  for (const Json& error : member(document, "errors")) {
    for (const char* key : kQuotedKeys) {
      if (const Json& text = member(error, key); text.is_string()) words.push_back(text.get<std::string>());
    }
  }
  return replace_all(printable(join(words, ": ").substr(0, kMaxQuotedBytes)), "\n", " ");
}

// Registries agree on no status for this: ECR says 400, Harbor 412, and others 403 or 409.
bool is_about_immutability(std::string_view words) {
  const auto says = [&](const char* sign) { return words.find(sign) != std::string_view::npos; };
  return std::ranges::any_of(std::array{"immutab", "cannot be overwritten", "does not allow updating"}, says);
}

std::string advice_for_push(int status, const std::string& words) {
  if (status == 413) return "raise the size limit of the registry, or of the proxy in front of it";
  const auto says = [&](const char* sign) { return words.find(sign) != std::string::npos; };
  const bool may_be_about_types =
      words.empty() || std::ranges::any_of(std::array{"type", "manifest", "unsupported"}, says);
  if ((status == 400 || status == 405 || status == 415) && may_be_about_types)
    return "if the registry refuses the media types, push with --compat";
  return "see the registry's rules for this repository";
}

std::string advice_for(const HttpResponse& response, const std::string& words, Access access, std::string_view host) {
  const int status = response.status;
  const bool pull = access == Access::pull;
  if (!pull && is_about_immutability(words))
    return "its tags cannot be moved: push a new version, with all its platforms in one command";
  if (status == 401 || status == 403) {
    return fmt::format(
        "{}run `stax login {}` as a user who may {} this repository{}", pull ? "check the name, or " : "",
        CredentialKey::parse(host).host, pull ? "read" : "write to",
        response.login.empty() ? "" : fmt::format("; the login from {} may have expired", response.login));
  }
  if (status == 404) return pull ? "check the name, and that it has been pushed" : "check that the repository exists";
  if (status == 429) return "the registry is limiting requests: wait, and try again";
  if (status >= 500) return "the registry is in trouble: try again later";
  return pull ? "check that this host is an OCI registry" : advice_for_push(status, words);
}

}  // namespace

Error refusal(HttpResponse& response, Access access, std::string_view action, std::string_view host) {
  const int status = response.status;
  const bool absent = access == Access::pull && (status == 401 || status == 403 || status == 404);
  std::string cause = fmt::format("cannot {}: {} answered {}", action, response.url.authority(), status);
  const std::string words = registry_words(drain(response));
  if (!words.empty()) cause += fmt::format(" ({})", words);
  if (status == 413) cause += ", as the request is too large";
  return {absent ? ErrorKind::absent : ErrorKind::unavailable, cause,
          advice_for(response, to_lower(words), access, host.empty() ? response.url.authority() : host)};
}

Error senseless_answer(const HttpResponse& response, std::string_view action, std::string_view fault) {
  return {ErrorKind::unavailable,
          fmt::format("cannot {}: the answer from {} {}", action, response.url.authority(), fault),
          "check that this host is an OCI registry, and that no proxy answers in its place"};
}

}  // namespace stax
