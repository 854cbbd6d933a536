#include "oci/authenticator.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.h"
#include "oci/descriptor_json.h"

namespace stax {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::uint64_t kMaxTokenReplyBytes = std::uint64_t{1} << 20U;
constexpr double kDefaultTokenSeconds = 60;
constexpr double kMaxTokenSeconds = 86'400;

std::optional<Challenge> bearer_challenge(const HttpResponse& response) {
  for (Challenge& challenge : parse_challenges(response.headers.get("www-authenticate"))) {
    if (challenge.scheme == "bearer" && challenge.parameters.contains("realm")) return std::move(challenge);
  }
  return std::nullopt;
}

Url token_address(const Scope& scope, const Challenge& challenge) {
  const HeaderParameters& parameters = challenge.parameters;
  Url url = scope.registry.resolve(parameters.at("realm"));
  if (!scope.registry.may_lead_to(url) || (url.is_loopback() && !scope.registry.is_loopback())) {
    throw Error(ErrorKind::unavailable,
                fmt::format("{} hands out its tokens at {}, which is not a safe place to ask",
                            scope.registry.authority(), url.origin()),
                "have the registry name a public https address as its token realm");
  }
  if (parameters.contains("service")) url = url.with_parameter("service", parameters.at("service"));

  // The registry's own wording goes first, as some token services read only one scope.
  std::vector<std::string_view> scopes;
  if (parameters.contains("scope")) scopes = split(parameters.at("scope"), ' ');
  const std::string own = scope.str();
  if (std::ranges::count(scopes, own) == 0) scopes.emplace_back(own);
  for (const std::string_view wanted : scopes) {
    if (!wanted.empty()) url = url.with_parameter("scope", wanted);
  }
  return url;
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

std::string Scope::str() const {
  return fmt::format("repository:{}:{}", path, access == Access::pull ? "pull" : "pull,push");
}

HttpResponse Authenticator::send(HttpRequest request, const Scope& scope) {
  const std::string origin = scope.registry.origin();
  if (request.url.origin() != origin) return http_.send(std::move(request));

  Grant used;
  const auto authorize = [&](const Challenge& challenge) {
    used = grant(scope, challenge, used);
    request.headers.set("authorization", "Bearer " + used->get().text);
  };
  if (const auto known = known_challenge(scope)) authorize(*known);
  HttpResponse response = http_.send(request);
  // Storage that a redirect led to has no say in where tokens come from.
  if (response.status != 401 || response.url.origin() != origin) return response;
  const auto challenge = bearer_challenge(response);
  if (!challenge) return response;

  drain(response);
  remember(scope, *challenge);
  authorize(*challenge);
  return http_.send(std::move(request));
}

std::optional<Challenge> Authenticator::known_challenge(const Scope& scope) {
  const std::scoped_lock lock(mutex_);
  const auto found = challenges_.find(scope.registry.origin());
  return found == challenges_.end() ? std::nullopt : std::optional(found->second);
}

void Authenticator::remember(const Scope& scope, Challenge challenge) {
  challenge.parameters.erase("scope");  // the rest holds for every repository
  const std::scoped_lock lock(mutex_);
  challenges_.insert_or_assign(scope.registry.origin(), std::move(challenge));
}

Authenticator::Grant Authenticator::grant(const Scope& scope, const Challenge& challenge, const Grant& refused) {
  const auto has_expired = [](const Grant& grant) {
    return grant->wait_for(Clock::duration::zero()) == std::future_status::ready && grant->get().expiry < Clock::now();
  };
  std::unique_lock lock(mutex_);
  Grant& current = grants_[{scope.registry.origin(), scope.str()}];
  if (current && current != refused && !has_expired(current)) return current;

  std::promise<Token> promise;
  Grant fresh = current = std::make_shared<const std::shared_future<Token>>(promise.get_future());
  lock.unlock();
  try {
    promise.set_value(fetch_token(scope, challenge));
  } catch (...) {
    // Those who are waiting share the failure; whoever comes later tries anew.
    lock.lock();
    current.reset();
    promise.set_exception(std::current_exception());
  }
  return fresh;
}

Authenticator::Token Authenticator::fetch_token(const Scope& scope, const Challenge& challenge) {
  const std::string action = fmt::format("get a token for {}/{}", scope.registry.authority(), scope.path);
  HttpResponse response = http_.send({.url = token_address(scope, challenge)});
  // A token service that is not there is an outage, and says nothing about the package.
  if (response.status == 404) throw senseless_answer(response, action, "is 404");
  if (!response.ok()) throw refusal(response, scope.access, action);

  const std::string body = read_all(*response.body, kMaxTokenReplyBytes, "the token from " + response.url.authority());
  const Json reply = Json::parse(body, nullptr, /*allow_exceptions=*/false);
  Token token{.text = token_in(reply), .expiry = expiry_of(reply)};
  if (token.text.empty()) throw senseless_answer(response, action, "holds no token");
  return token;
}

}  // namespace stax
