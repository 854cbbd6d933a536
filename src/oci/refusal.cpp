#include "oci/refusal.h"

#include <fmt/core.h>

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
    for (const std::string_view key : {"code", "message"}) {
      if (const Json& text = member(error, key); text.is_string()) words.push_back(text.get<std::string>());
    }
  }
  return replace_all(printable(join(words, ": ").substr(0, kMaxQuotedBytes)), "\n", " ");
}

std::string advice_for(int status, Access access, std::string_view host) {
  const bool pull = access == Access::pull;
  if (status == 401 || status == 403) {
    return fmt::format("{}run `stax login {}` as a user who may {} this repository", pull ? "check the name, or " : "",
                       CredentialKey::parse(host).host, pull ? "read" : "write to");
  }
  if (status == 404) return pull ? "check the name, and that it has been pushed" : "check that the repository exists";
  if (status == 429) return "the registry is limiting requests: wait, and try again";
  if (status >= 500) return "the registry is in trouble: try again later";
  return pull ? "check that this host is an OCI registry"
              : "if the registry refuses the media types, push with --compat";
}

}  // namespace

Error refusal(HttpResponse& response, Access access, std::string_view action, std::string_view host) {
  const int status = response.status;
  const bool absent = access == Access::pull && (status == 401 || status == 403 || status == 404);
  std::string cause = fmt::format("cannot {}: {} answered {}", action, response.url.authority(), status);
  if (const std::string words = registry_words(drain(response)); !words.empty()) cause += fmt::format(" ({})", words);
  return {absent ? ErrorKind::absent : ErrorKind::unavailable, cause,
          advice_for(status, access, host.empty() ? response.url.authority() : host)};
}

Error senseless_answer(const HttpResponse& response, std::string_view action, std::string_view fault) {
  return {ErrorKind::unavailable,
          fmt::format("cannot {}: the answer from {} {}", action, response.url.authority(), fault),
          "check that this host is an OCI registry, and that no proxy answers in its place"};
}

}  // namespace stax
