#include <nlohmann/json.hpp>

#include "base/json.h"
#include "commands.h"
#include "project/signatures.h"

namespace stax::tool {
namespace {

struct SignArguments {
  std::string reference;
  std::string key;
};

int run_sign(const SignArguments& arguments, Invocation& invocation) {
  const SigningKey key = SigningKey::load(arguments.key, "--key");
  Project project(invocation.context, nearest_package("."));
  const Reference done = sign_package(project, Reference::parse(arguments.reference, project.registry_prefix()), key);
  if (invocation.json) {
    invocation.terminal.print_verbatim(
        pretty_json({{"ref", done.str()}, {"digest", done.digest->str()}, {"hint", key.public_key().hint()}}));
  } else {
    invocation.terminal.print(done.str());
  }
  return 0;
}

}  // namespace

void declare_sign(CommandSpec& stax) {
  const auto arguments = std::make_shared<SignArguments>();
  stax.command("sign", "Sign a published package, as cosign does", "stax sign ghcr.io/acme/fmt:10.2.1 --key acme.pem")
      .option("REF", "", arguments->reference, "The package, by tag or digest")
      .required("REF")
      .option("--key", "FILE", arguments->key, "A PEM private key: ECDSA, Ed25519 or RSA")
      .required("--key")
      .uses_registry()
      .reports()
      .runs([arguments](Invocation& invocation) { return run_sign(*arguments, invocation); });
}

}  // namespace stax::tool
