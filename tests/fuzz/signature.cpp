// Input: a bundle, the statement inside one, a legacy payload, or a list of attachments.
#include "trust/signature.h"

#include <nlohmann/json.hpp>

#include "base/json.h"
#include "fuzz.h"
#include "oci/base64.h"
#include "oci/descriptor_json.h"

void stax::fuzz(std::string_view input) {
  const Digest subject = Digest::parse("sha256:" + std::string(64, 'a'));
  const std::string text(input);
  const std::string around = R"({"dsseEnvelope":{"payloadType":"application/vnd.in-toto+json","payload":")" +
                             encode_base64(text) + R"(","signatures":[{"sig":"AA=="}]}})";
  for (const Signature& signature : {Signature{text}, Signature{around}, Signature{text, "AA=="}}) {
    const auto claim = unless_refused([&] { return read_claim(signature, subject); });
    if (!claim) continue;
    require(!unless_refused([&] { return read_claim(signature, Digest::of("")); }), "it is about one digest");
    require(is_utf8(signature.blob), "it can be kept in a note");
    require(signature.blob == text || claim->signed_bytes.ends_with(text), "what was read is what was signed");
  }
  const auto list = unless_refused([&] { return parse_json(text, "a list"); });
  for (const Descriptor& entry : list ? read_sound_descriptors(*list) : std::vector<Descriptor>{})
    require(!entry.data || Digest::of(*entry.data) == entry.digest, "inlined bytes have their digest");
}
