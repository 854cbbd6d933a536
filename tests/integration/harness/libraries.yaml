# Popular libraries, by the names of their own repositories.
#   debian: its source package, if that has another name    beside: the libraries that it uses
#   headers, check: a program of those includes, which succeeds if the expression is true; `code` stands before main()
#   entry: the keys that it needs, if any; bazel_entry: those that only Bazel needs
#   static: the static variant of its default target, if that one is shared; `build: cached` links it instead
zlib: {version: 1.2.13, static: zlibstatic, headers: zlib.h, check: "crc32(0, (const Bytef*)\"a\", 1) == 0xe8b7be43"}
libpng: {debian: libpng1.6, version: 1.6.39, beside: [zlib], headers: png.h,
         check: "png_create_write_struct(PNG_LIBPNG_VER_STRING, 0, 0, 0) != 0"}
fmt: {debian: fmtlib, version: 9.1.0, headers: fmt/core.h, check: "fmt::format(\"{}\", 42) == \"42\""}
spdlog: {version: 1.10.0, beside: [fmt], headers: spdlog/spdlog.h, check: "(spdlog::info(\"{}\", 1), true)",
         entry: {cmake: {options: {SPDLOG_FMT_EXTERNAL: "ON"}}}}
json: {debian: nlohmann-json3, version: 3.11.2, headers: nlohmann/json.hpp,
       check: "nlohmann::json::parse(\"[1]\").size() == 1"}
googletest: {version: 1.12.1, headers: gtest/gtest.h gmock/gmock.h, code: "TEST(A, B) { EXPECT_THAT(1, testing::Eq(1)); }",
             check: "(testing::InitGoogleMock(), RUN_ALL_TESTS() == 0)"}
catch2: {version: 2.13.10, headers: catch2/catch.hpp, check: "Catch::StringRef(\"ab\", 2).size() == 2"}
doctest: {version: 2.4.9, headers: "", code: "#define DOCTEST_CONFIG_IMPLEMENT\n#include <doctest/doctest.h>",
          check: "doctest::Context().run() == 0"}
benchmark: {version: 1.7.1, headers: benchmark/benchmark.h, check: "benchmark::CPUInfo::Get().num_cpus > 0"}
abseil-cpp: {debian: abseil, version: "20220623.1", headers: absl/strings/str_cat.h,
             check: "absl::StrCat(\"a\", 1) == \"a1\""}
re2: {version: "2022.6.1", headers: re2/re2.h, check: "RE2::FullMatch(\"aa\", \"a+\")"}
zstd: {debian: libzstd, version: 1.5.4, headers: zstd.h, check: "ZSTD_compressBound(1) > 1"}
lz4: {version: 1.9.4, static: lz4_static, headers: lz4.h, check: "LZ4_compressBound(1) > 1"}
brotli: {version: 1.0.9, headers: brotli/encode.h brotli/decode.h,
         check: "BrotliEncoderVersion() == BrotliDecoderVersion()"}
snappy: {version: 1.1.9, headers: snappy.h, check: "snappy::MaxCompressedLength(1) > 1"}
leveldb: {version: "1.23", headers: leveldb/db.h, check: "leveldb::Options().env != nullptr"}
libjpeg-turbo: {version: 2.1.5, headers: stdio.h jpeglib.h turbojpeg.h, code: "jpeg_error_mgr errors;",
                check: "jpeg_std_error(&errors) && tjInitCompress()"}
libexpat: {debian: expat, version: 2.5.0, headers: expat.h, check: "XML_ParserCreate(0) != 0"}
libxml2: {version: 2.9.14, beside: [zlib], headers: libxml/parser.h, check: "xmlReadMemory(\"<a/>\", 4, 0, 0, 0) != 0",
          bazel_entry: {cmake: {options: {LIBXML2_WITH_LZMA: "OFF", LIBXML2_WITH_PYTHON: "OFF"}}}}
yaml-cpp: {version: 0.7.0, headers: yaml-cpp/yaml.h, check: "YAML::Load(\"[1]\").size() == 1"}
cli11: {version: 2.1.2, headers: CLI/CLI.hpp, check: "CLI::App(\"a\").get_description() == \"a\""}
pugixml: {version: "1.13", headers: pugixml.hpp, check: "pugi::xml_document().load_string(\"<a/>\")"}
tinyxml2: {version: 9.0.0, headers: tinyxml2.h, check: "tinyxml2::XMLDocument().Parse(\"<a/>\") == 0"}
simdjson: {version: 3.0.1, headers: simdjson.h, check: "simdjson::validate_utf8(\"a\", 1)"}
rapidjson: {version: 1.1.0, headers: rapidjson/document.h, check: "rapidjson::Document().Parse(\"[]\").IsArray()"}
jsoncpp: {debian: libjsoncpp, version: 1.9.5, headers: json/json.h, check: "Json::Value(1).asInt() == 1"}
cjson: {version: 1.7.15, headers: cjson/cJSON.h, check: "cJSON_IsArray(cJSON_Parse(\"[]\"))"}
libuv: {debian: libuv1, version: 1.44.2, headers: uv.h, check: "uv_default_loop() != 0"}
libevent: {version: 2.1.12, headers: event2/event.h, check: "event_base_new() != 0",
           bazel_entry: {cmake: {options: {EVENT__DISABLE_OPENSSL: "ON"}}}}
c-ares: {version: 1.18.1, headers: ares.h, check: "ares_library_init(ARES_LIB_INIT_ALL) == 0"}
curl: {version: 7.88.1, beside: [zlib], headers: curl/curl.h, check: "curl_version_info(CURLVERSION_NOW)->libz_version",
       bazel_entry: {cmake: {options: {CURL_ENABLE_SSL: "OFF"}}}}
mbedtls: {version: 2.28.3, headers: mbedtls/ssl.h, check: "mbedtls_ssl_list_ciphersuites()[0] != 0"}
flatbuffers: {version: 2.0.8, headers: flatbuffers/flatbuffers.h flatbuffers/idl.h,
              check: "flatbuffers::Parser().Parse(\"table A {}\")"}
protobuf: {version: 3.21.12, beside: [zlib], headers: google/protobuf/empty.pb.h,
           check: "google::protobuf::Empty().ByteSizeLong() == 0", bazel_entry: {bazel: {from: cmake}}}
gflags: {version: 2.2.2, headers: gflags/gflags.h, code: "DEFINE_int32(level, 1, \"\");",
         check: "!gflags::SetCommandLineOption(\"level\", \"2\").empty()"}
glog: {debian: google-glog, version: 0.6.0, beside: [gflags], headers: glog/logging.h,
       check: "(google::InitGoogleLogging(\"a\"), google::IsGoogleLoggingInitialized())"}
glm: {version: 0.9.9.8, headers: glm/glm.hpp, check: "glm::length(glm::vec2(3, 4)) == 5"}
gsl: {debian: ms-gsl, version: 4.0.0, headers: gsl/gsl, check: "gsl::narrow<int>(1L) == 1"}
pcre2: {version: "10.42", headers: "", code: "#define PCRE2_CODE_UNIT_WIDTH 8\n#include <pcre2.h>",
        check: "pcre2_match_data_create(1, 0) != 0"}
xxhash: {version: 0.8.1, headers: xxhash.h, check: "XXH32(\"\", 0, 0) == 0x02cc5d05"}
mimalloc: {version: 2.0.9, static: mimalloc-static, headers: mimalloc.h, check: "mi_malloc(1) != 0"}
date: {debian: howardhinnant-date, version: 3.0.1, headers: date/date.h, check: "date::year(2000).is_leap()"}
freetype: {version: 2.12.1, beside: [zlib, libpng, brotli], headers: ft2build.h freetype/freetype.h,
           code: "FT_Library library;", check: "FT_Init_FreeType(&library) == 0"}
eigen: {debian: eigen3, version: 3.4.0, headers: Eigen/Core, check: "Eigen::Vector2d(3, 4).norm() == 5"}
libgit2: {version: 1.5.1, beside: [zlib], headers: git2.h, check: "git_libgit2_init() == 1"}
libarchive: {version: 3.6.2, beside: [zlib, zstd, lz4], headers: archive.h,
             check: "archive_zlib_version() && archive_liblz4_version()"}
libsodium: {version: 1.0.18, headers: sodium.h, check: "sodium_init() == 0"}
openssl: {version: 3.0.20, headers: openssl/crypto.h, check: "OpenSSL_version_num() > 0"}
libffi: {version: 3.4.4, headers: ffi.h, check: "ffi_type_sint32.size == 4"}
fribidi: {version: 1.0.8, headers: fribidi.h, check: "fribidi_get_bidi_type('a') == FRIBIDI_TYPE_LTR"}
