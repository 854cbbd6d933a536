#include "oci/credential_exchange.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "oci/credential_realm.h"

namespace stax {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::uint64_t kMaxTokenReplyBytes = std::uint64_t{1} << 20U;
constexpr double kDefaultTokenSeconds = 60;
constexpr double kMaxTokenSeconds = 86'400;

struct TokenOrder {
  Url registry;
  Url realm;
  std::string service;
  std::vector<std::string> scopes;
};

TokenOrder order_for(const Scope& scope, Challenge challenge) {
  HeaderParameters& parameters = challenge.parameters;
  TokenOrder order{.registry = scope.registry,
                   .realm = scope.registry.resolve(parameters["realm"]),
                   .service = parameters["service"]};
  if (!is_safe_realm(scope.registry, order.realm)) {
    throw Error(ErrorKind::unavailable,
                fmt::format("{} hands out its tokens at {}, which is not a safe place to ask", scope.host,
                            order.realm.origin()),
                "have the registry name a public https address as its token realm");
  }
  const auto add = [&](std::string_view name) {
    if (!name.empty() && std::ranges::count(order.scopes, name) == 0) order.scopes.emplace_back(name);
  };
  // The registry's own wording goes first, as some token services read only one scope.
  std::ranges::for_each(split(parameters["scope"], ' '), add);
  std::ranges::for_each(scope.names(), add);
  return order;
}

HttpRequest plain_request(const TokenOrder& order, const Credentials& credentials) {
  HttpRequest request{.url = order.realm, .sent_by = order.registry};
  if (!order.service.empty()) request.url = request.url.with_parameter("service", order.service);
  for (const std::string& scope : order.scopes) request.url = request.url.with_parameter("scope", scope);
  if (!credentials.secret().empty()) request.headers.set("authorization", "Basic " + credentials.basic());
  return request;
}

HttpRequest refresh_request(const TokenOrder& order, const Credentials& credentials) {
  std::string form = fmt::format("grant_type=refresh_token&client_id=stax&refresh_token={}&service={}",
                                 percent_encode(credentials.identity_token), percent_encode(order.service));
  if (!order.scopes.empty()) form += "&scope=" + percent_encode(join(order.scopes, " "));
  HttpRequest request{.method = "POST",
                      .url = order.realm,
                      .body = HttpBody::of(std::move(form)),
                      .follows_redirects = false,
                      .sent_by = order.registry};
  request.headers.set("content-type", "application/x-www-form-urlencoded");
  return request;
}

HttpResponse ask_service(HttpClient& http, const TokenOrder& order, const Credentials& credentials) {
  if (!credentials.identity_token.empty()) {
    HttpResponse response = http.send(refresh_request(order, credentials));
    if (response.status / 100 == 3) {
      throw Error(ErrorKind::unavailable, fmt::format("{} redirected the request for a token", order.realm.authority()),
                  "an identity token is sent only to the realm that the registry names");
    }
    if (response.status != 404 && response.status != 405) {
      // OAuth answers 400 to a refresh token that has run out.
      if (response.status == 400) response.status = 401;
      return response;
    }
    drain(response);
  }
  return http.send(plain_request(order, credentials));
}

// Empty if the reply holds none that a header can carry.
std::string token_in(const Json& reply) {
  for (const std::string_view key : {"token", "access_token"}) {
    const Json& value = member(reply, key);
    std::string token = value.is_string() ? value.get<std::string>() : "";
    if (!token.empty() && std::ranges::none_of(token, is_control)) return token;
  }
  return {};
}

// A tenth early, so that the token does not run out on its way.
Clock::time_point expiry_of(const Json& reply) {
  const Json& stated = member(reply, "expires_in");
  const double seconds = stated.is_number() && stated > 0 ? stated.get<double>() : kDefaultTokenSeconds;
  const std::chrono::duration<double> life(std::min(seconds, kMaxTokenSeconds) * 0.9);
  return Clock::now() + std::chrono::duration_cast<Clock::duration>(life);
}

}  // namespace

std::vector<std::string> Scope::names() const {
  if (path.empty()) return {};
  std::vector names{fmt::format("repository:{}:{}", path, access == Access::pull ? "pull" : "pull,push")};
  if (mount_from) names.push_back(fmt::format("repository:{}:pull", *mount_from));
  return names;
}

Url Scope::endpoint(std::string_view kind, std::string_view name) const {
  return registry.resolve(fmt::format("/v2/{}/{}/{}", path, kind, name));
}

BearerToken fetch_token(HttpClient& http, const Scope& scope, const Challenge& challenge,
                        const Credentials& credentials) {
  const std::string action =
      fmt::format("get a token for {}{}{}", scope.host, scope.path.empty() ? "" : "/", scope.path);
  const TokenOrder order = order_for(scope, challenge);
  const auto ask = [&] {
    HttpResponse answer = ask_service(http, order, credentials);
    // A token service that is not there is an outage, and says nothing about the package.
    if (answer.status == 404) throw senseless_answer(answer, action, "is 404");
    if (answer.ok()) return answer;
    conceal(answer, credentials);
    throw refusal(answer, scope.access, action, scope.host);
  };
  const auto [response, body] =
      read_whole(ask, http.backoff_for(order.realm), kMaxTokenReplyBytes, "the token from " + order.realm.authority());
  const Json reply = Json::parse(body, nullptr, /*allow_exceptions=*/false);
  BearerToken token{.text = token_in(reply), .expiry = expiry_of(reply)};
  if (token.text.empty()) throw senseless_answer(response, action, "holds no token");
  return token;
}

void conceal(HttpResponse& failure, const Credentials& credentials, std::string_view token) {
  // Nothing but the specification's error document is ever quoted.
  const Json document = Json::parse(drain(failure), nullptr, /*allow_exceptions=*/false);
  Json errors = Json::array();
  for (const Json& error : member(document, "errors")) {
    Json& concealed = errors.emplace_back(Json::object());
    for (const char* key : kQuotedKeys) {
      if (!member(error, key).is_string()) continue;
      auto text = member(error, key).get<std::string>();
      for (const std::string& secret : {std::string(token), credentials.basic(), credentials.registry_token,
                                        credentials.identity_token, credentials.password}) {
        if (!secret.empty()) text = replace_all(text, secret, "***");
      }
      concealed[key] = text;
    }
  }
  failure.login = credentials.origin;
  failure.body = std::make_unique<StringStream>(compact_json({{"errors", errors}}));
}

}  // namespace stax
