#include "oci/credential_helper.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/process.h"
#include "base/text.h"

namespace stax {
namespace {

constexpr std::string_view kNoEntry = "credentials not found in native keychain";

Error failure(std::string_view program, std::string_view host, std::string_view fault) {
  return {ErrorKind::local_io, fmt::format("the credential helper for {}, {}, {}", host, program, fault),
          fmt::format("to see what it says, run: echo {} | {} get", shell_quoted(docker_key(host)), program)};
}

}  // namespace

CredentialHelper::CredentialHelper(std::string_view name, Environment environment)
    : program_(fmt::format("docker-credential-{}", name)), environment_(std::move(environment)) {
  environment_.unset("STAX_PASSWORD");  // it is another host's
}

Credentials CredentialHelper::get(std::string_view host) const {
  const auto output = call("get", host, docker_key(host));
  if (!output) return {};
  const Json reply = Json::parse(*output, nullptr, /*allow_exceptions=*/false);
  const Json& username = member(reply, "Username");
  const Json& secret = member(reply, "Secret");
  if (!username.is_string() || !secret.is_string()) throw failure(program_, host, "gave no Username and Secret");
  return Credentials::of(username.get<std::string>(), secret.get<std::string>());
}

void CredentialHelper::store(std::string_view host, const Credentials& credentials) const {
  const Json entry{
      {"ServerURL", docker_key(host)}, {"Username", credentials.username}, {"Secret", credentials.secret()}};
  if (!call("store", host, compact_json(entry))) throw failure(program_, host, "did not store the login");
}

void CredentialHelper::erase(std::string_view host) const { std::ignore = call("erase", host, docker_key(host)); }

std::optional<std::string> CredentialHelper::call(const std::string& verb, std::string_view host,
                                                  std::string input) const {
  if (!find_program(program_, environment_)) {
    throw Error(ErrorKind::local_io, fmt::format("the credential helper for {}, {}, is not on PATH", host, program_),
                "install it, or take it out of credHelpers or credsStore");
  }
  CommandResult result = run_command({.arguments = {program_, verb}, .input = std::move(input)}, environment_);
  if (result.status == 0) return std::move(result.output);
  if (trim(result.output) == kNoEntry) return std::nullopt;
  throw failure(program_, host, fmt::format("failed to {} with exit code {}", verb, result.status));
}

}  // namespace stax
