#include "model/version.h"

#include <gmock/gmock.h>

#include "base/text.h"

namespace stax {
namespace {

struct Spelling {
  std::string_view project;
  std::string_view tag;
  std::string_view version;  // empty if it is none
};

TEST(Version, IsReadFromTagsAsProjectsWriteThem) {
  const std::vector<Spelling> spellings{
      {"abseil-cpp", "20220623.1", "20220623.1.0"},
      {"asio", "asio-1-30-2", "1.30.2"},
      {"boost", "boost-1.85.0", "1.85.0"},
      {"c-ares", "cares-1_18_1", "1.18.1"},
      {"curl", "curl-7_88_1", "7.88.1"},
      {"curl", "tiny-curl-8_4_0", ""},
      {"freetype", "VER-2-12-1", "2.12.1"},
      {"glm", "0.9.9.8", "0.9.9.8"},
      {"googletest", "release-1.12.1", "1.12.1"},
      {"icu", "release-74-2", "74.2.0"},
      {"leveldb", "1.23", "1.23.0"},
      {"libevent", "release-2.1.12-stable", "2.1.12"},
      {"libevent", "release-2.2.1-alpha", "2.2.1-alpha"},
      {"libexpat", "R_2_5_0", "2.5.0"},
      {"libpng", "libpng-1.6.31", "1.6.31"},
      {"libpng", "v1.7.0beta89", "1.7.0-beta89"},
      {"libsodium", "1.0.18-RELEASE", "1.0.18"},
      {"libxml2", "LIBXML2_2_6_22", "2.6.22"},
      {"lz4", "r131", ""},
      {"mbedtls", "mbedtls-2.28.3", "2.28.3"},
      {"mbedtls", "yotta-2.3.2", ""},
      {"openssl", "OpenSSL_1_1_1w", "1.1.1w"},
      {"openssl", "OpenSSL_1_1_0-pre6", "1.1.0-pre6"},
      {"openssl", "OpenSSL-fips-2_0_16", ""},
      {"openssl", "openssl-3.0.20", "3.0.20"},
      {"pcre2", "pcre2-10.42", "10.42.0"},
      {"protobuf", "v3.21.12", "3.21.12"},
      {"re2", "2022-06-01", "2022.6.1"},
      {"sqlite", "version-3.45.1", "3.45.1"},
      {"yaml-cpp", "yaml-cpp-0.7.0", "0.7.0"},
      {"zlib", "v1.2.13", "1.2.13"},
      {"zlib", "1234abc", ""},
      {"zstd", "zstd-0.4.2", "0.4.2"},
  };
  for (const auto& [project, tag, version] : spellings) {
    EXPECT_EQ(Version::of_tag(tag, project).has_value(), !version.empty()) << tag;
    EXPECT_EQ(Version::of_tag(tag, project), Version::parse(version)) << tag;
  }
}

TEST(Version, OrdersLettersAndFourthNumbers) {
  const auto tags = split("1.1.1rc1 1.1.1 1.1.1a 1.1.1z 1.1.1za 1.1.1.2 1.1.1.10 1.1.2", ' ');
  for (std::size_t i = 1; i < tags.size(); ++i)
    EXPECT_LT(Version::parse(tags[i - 1]).value(), Version::parse(tags[i]).value()) << tags[i];
}

}  // namespace
}  // namespace stax
