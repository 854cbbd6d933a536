#include "oci/authenticator.h"

#include <fmt/core.h>

#include <utility>

namespace stax {
namespace {

using Clock = std::chrono::steady_clock;

// Bearer if it is on offer, else Basic.
std::optional<Challenge> challenge_in(const HttpResponse& response, const Scope& scope) {
  // Storage that a redirect led to has no say in where credentials go.
  if (response.status != 401 || response.url.origin() != scope.registry.origin()) return std::nullopt;
  std::optional<Challenge> basic;
  for (Challenge& challenge : parse_challenges(response.headers.get("www-authenticate"))) {
    if (challenge.scheme == "bearer" && challenge.parameters.contains("realm")) return std::move(challenge);
    if (challenge.scheme == "basic") basic = std::move(challenge);
  }
  return basic;
}

bool replace_authorization(HttpRequest& request, const std::string& value) {
  if (request.headers.get("authorization") == value) return false;
  request.headers.set("authorization", value);
  return true;
}

bool is_denial(const HttpResponse& response) { return response.status == 401 || response.status == 403; }

}  // namespace

HttpResponse Authenticator::send(const HttpRequest& request, const Scope& scope) {
  if (request.url.origin() != scope.registry.origin()) return http_.send(request);

  Proof proof{.is_anonymous = needs_no_login(scope)};
  std::optional<HttpResponse> response;
  try {
    response = send_with(proof, request, scope);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::absent) response = send_in_place_of(proof.credentials, request, scope);
    if (!response) throw;
  }
  auto better = is_denial(*response) ? send_in_place_of(proof.credentials, request, scope) : std::nullopt;
  return std::move(better ? *better : *response);
}

std::optional<HttpResponse> Authenticator::send_in_place_of(const Credentials& refused, const HttpRequest& request,
                                                            const Scope& scope) try {
  if (refused.empty() || scope.access != Access::pull || scope.path.empty()) return std::nullopt;
  Proof proof{.is_anonymous = true};
  HttpResponse response = send_with(proof, request, scope);
  if (!response.ok() && response.status != 404) return std::nullopt;

  const std::scoped_lock lock(mutex_);
  if (!read_anonymously_.contains(scope.host)) {
    reporter_.warning(fmt::format("{0} refuses the login from {1}, so stax goes on without; run `stax login {0}`",
                                  scope.host, refused.origin));
  }
  read_anonymously_[scope.host].insert(scope.path);
  return response;
} catch (const Error& error) {
  if (error.kind() != ErrorKind::absent) throw;
  return std::nullopt;
}

bool Authenticator::needs_no_login(const Scope& scope) {
  const std::scoped_lock lock(mutex_);
  const auto paths = read_anonymously_.find(scope.host);
  return scope.access == Access::pull && paths != read_anonymously_.end() && paths->second.contains(scope.path);
}

HttpResponse Authenticator::send_with(Proof& proof, HttpRequest request, const Scope& scope) {
  const auto attempt = [&] {
    HttpResponse response = http_.send(request);
    if (!response.ok()) conceal(response, proof.credentials, proof.grant ? proof.grant->get().text : "");
    return response;
  };
  if (const auto known = known_challenge(scope)) authorize(request, scope, *known, proof);
  HttpResponse response = attempt();
  const auto challenge = challenge_in(response, scope);
  if (!challenge) return response;

  remember(scope, *challenge);
  return authorize(request, scope, *challenge, proof) ? attempt() : std::move(response);
}

bool Authenticator::authorize(HttpRequest& request, const Scope& scope, const Challenge& challenge, Proof& proof) {
  if (!proof.is_anonymous) proof.credentials = credentials_.find(scope.host, scope.path);
  const Credentials& credentials = proof.credentials;
  if (challenge.scheme == "basic") {
    return !credentials.secret().empty() && replace_authorization(request, "Basic " + credentials.basic());
  }
  if (!credentials.registry_token.empty())
    return replace_authorization(request, "Bearer " + credentials.registry_token);
  proof.grant = grant(scope, challenge, proof);
  request.headers.set("authorization", "Bearer " + proof.grant->get().text);
  return true;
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

Authenticator::Grant Authenticator::grant(const Scope& scope, const Challenge& challenge, const Proof& proof) {
  const auto has_expired = [](const Grant& grant) {
    return grant->wait_for(Clock::duration::zero()) == std::future_status::ready && grant->get().expiry < Clock::now();
  };
  std::unique_lock lock(mutex_);
  Grant& current = grants_[{scope.registry.origin(), scope.names(), proof.is_anonymous}];
  if (current && current != proof.grant && !has_expired(current)) return current;

  std::promise<BearerToken> promise;
  Grant fresh = current = std::make_shared<const std::shared_future<BearerToken>>(promise.get_future());
  lock.unlock();
  try {
    promise.set_value(fetch_token(http_, scope, challenge, proof.credentials));
  } catch (...) {
    // Those who are waiting share the failure; whoever comes later tries anew.
    lock.lock();
    failed_grants_.push_back(std::exchange(current, nullptr));
    promise.set_exception(std::current_exception());
  }
  return fresh;
}

}  // namespace stax
