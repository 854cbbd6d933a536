// Input: a reference, and on a second line the registry to put in front of it.
#include <stax/reference.h>

#include "fuzz.h"

void stax::fuzz(std::string_view input) {
  const auto lines = split_once(input, '\n');
  const auto reference = unless_refused([&] { return Reference::parse(lines.first, lines.second); });
  if (!reference) return;

  const std::string text = reference->str();
  const std::string host = reference->repository.host();
  const std::string path = reference->repository.path();
  require(Reference::parse(text) == *reference, "its own spelling reads back");
  require(Reference::parse(text, "other.test/prefix") == *reference, "its own spelling names its host");
  require(Reference::parse("oci://" + to_upper(host) + text.substr(host.size())) == *reference,
          "a prefix and the host's case change nothing");
  require(Repository::parse(host + '/' + path) == reference->repository, "host and path make up the repository");
  require(is_word(host, ".:-[]") && is_word(path, "._-/") && path.find("..") == std::string::npos,
          "it can stand in a URL as it is");
  require(reference->tag() || reference->has_range() || reference->digest, "it selects something");
  require(!reference->has_range() || (!reference->tag() && !reference->digest), "a range stands alone");
}
