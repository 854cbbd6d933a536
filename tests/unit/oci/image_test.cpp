#include "oci/image.h"

#include "base/text.h"
#include "expect_error.h"
#include "oci/base64.h"

namespace stax {
namespace {

Descriptor inlined(const std::string& content) {
  return {.media_type = "text/plain", .digest = Digest::of(content), .size = content.size(), .data = content};
}

// Parses a sound manifest after one edit to its text.
Image parse_edited(std::string_view from, std::string_view to) {
  return parse_image(identify_manifest(replace_all(serialise(Image{.config = inlined("{}")}).bytes, from, to)));
}

TEST(Base64, MatchesTheStandardAndRefusesTheRest) {
  for (const auto& [bytes, text] : {std::pair("", ""), {"f", "Zg=="}, {"fo", "Zm8="}, {"foo\xfb\xff", "Zm9v+/8="}}) {
    EXPECT_EQ(encode_base64(bytes), text);
    EXPECT_EQ(decode_base64(text), bytes);
  }
  for (const char* text : {"Zg", "Z===", "====", "Zg==Zg==", "Zm9v\n", "Zm9-"}) EXPECT_FALSE(decode_base64(text));
}

TEST(Image, IsWrittenAsCanonicalJson) {
  EXPECT_EQ(serialise(Image{.artifact_type = "a/b", .config = inlined("{}")}).bytes,
            R"({"artifactType":"a/b","config":{"data":"e30=","digest":")" + Digest::of("{}").str() +
                R"(","mediaType":"text/plain","size":2},"layers":[],)"
                R"("mediaType":"application/vnd.oci.image.manifest.v1+json","schemaVersion":2})");
}

TEST(Image, SurvivesWritingAndReading) {
  Image image{.config = inlined("{}"), .layers = {inlined(std::string("\0\xff\0", 3))}, .annotations = {{"k", "é"}}};
  image.layers[0].annotations = {{"title", "\"a\"\n"}};
  const Image read = parse_image(identify_manifest(serialise(image).bytes));
  EXPECT_EQ(read.annotations, image.annotations);
  EXPECT_EQ(read.layers.at(0).data, image.layers[0].data);
  EXPECT_EQ(read.layers.at(0).annotations, image.layers[0].annotations);
}

TEST(Index, KeepsPlatformsAndArtifactTypes) {
  for (const char* platform : {"linux/arm/v6", "darwin", "unknown/unknown"}) {
    Descriptor entry = inlined("x");
    entry.platform = Platform::parse(platform);
    entry.artifact_type = "a/b";
    const Index read = parse_index(serialise(Index{.manifests = {entry, inlined("y")}}));
    EXPECT_EQ(read.manifests.at(0).platform, entry.platform);
    EXPECT_EQ(read.manifests.at(0).artifact_type, "a/b");
    EXPECT_FALSE(read.manifests.at(1).platform);
  }
}

TEST(Image, TakesItsTypeFromItselfThenTheServerThenItsShape) {
  const std::string bare = R"({"schemaVersion":2,"manifests":[]})";
  EXPECT_EQ(identify_manifest(serialise(Index{}).bytes, "text/plain").media_type, media_type::kIndex);
  EXPECT_EQ(identify_manifest(bare, std::string(media_type::kDockerIndex) + "; charset=utf-8").media_type,
            media_type::kDockerIndex);
  EXPECT_EQ(identify_manifest(bare).media_type, media_type::kIndex);
  expect_error([] { return identify_manifest(serialise(Index{}).bytes, media_type::kManifest); },
               ErrorKind::invalid_input, "was served as");
}

TEST(Image, SaysWhatIsMalformed) {
  const auto refuses = [](std::string_view from, std::string_view to, const std::string& message) {
    expect_error([&] { return parse_edited(from, to); }, ErrorKind::invalid_input, message);
  };
  refuses("{", "<", "not valid JSON");
  refuses(R"(Version":2)", R"(Version":1)", "'schemaVersion' is not 2");
  refuses("manifest.v1", "other.v1", "neither an image manifest nor an index");
  refuses(R"("size":2)", R"("size":-2)", "'size' is not a number of bytes");
  refuses("sha256:", "sha256:../", "not a SHA-256 digest");
  refuses(R"("text/plain")", "7", "'mediaType' is not a string");
  refuses(R"("config")", R"("other")", "the config of manifest");
  refuses("[]", "[7]", "layers[0] of manifest");
  refuses("[]", "{}", "'layers' is not a list");
  refuses("[]", R"([],"manifests":[])", "both 'manifests' and 'layers'");
  refuses("[]", R"([],"annotations":{"a":1})", "'a' is not a string");
  refuses("e30=", "e30", "not base64");
}

TEST(Image, ChecksInlineData) {
  expect_error([] { return parse_edited("e30=", "W10="); }, ErrorKind::integrity, Digest::of("[]").str());
  expect_error([] { return parse_edited(R"("size":2)", R"("size":3)"); }, ErrorKind::integrity, "should be 3 bytes");
}

}  // namespace
}  // namespace stax
