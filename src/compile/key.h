#pragma once

#include <stax/digest.h>

#include <string>
#include <string_view>

#include "compile/places.h"
#include "compile/probe.h"
#include "fetch/materialise.h"
#include "inspect/package_contents.h"

namespace stax {

// All that is known before a build and can change its result, as lines of `name: value`. The key is the hash of that
// text.
class KeyInputs {
 public:
  KeyInputs() = default;
  explicit KeyInputs(std::string text) : text_(std::move(text)) {}

  // Leaves an empty value out.
  void add(std::string_view name, std::string_view value);
  void add(const KeyInputs& more) { text_ += more.text_; }

  [[nodiscard]] const std::string& text() const noexcept { return text_; }
  [[nodiscard]] Digest key() const { return Digest::of(text_); }
  [[nodiscard]] std::string value_of(std::string_view name) const;
  // One line for each input that differs, such as "C flags: '-O2', was '-g'".
  [[nodiscard]] Strings changes_from(const KeyInputs& earlier) const;

 private:
  std::string text_;
};

inline constexpr std::string_view kPackageInput = "package";
inline constexpr std::string_view kOutputInput = "output";  // only of a translation

// Stands for a materialised package's files, with `subdir`, patches and what git adds. The same files under another
// reference give the same.
[[nodiscard]] KeyInputs file_inputs(const PackagePlan& package, const DerivedCopy& copy, const Inputs& inputs);
[[nodiscard]] KeyInputs description_inputs(const PackagePlan& package, const PackageContents& contents,
                                           const BuildVariant& variant);

// A toolchain, and what its compilers have turned out to be.
struct ProbedToolchain : Toolchain {
  CompilerIdentity c_identity;
  CompilerIdentity cxx_identity;
  LinkerIdentity linker;
  Places places;
  KeyInputs inputs;
  KeyInputs cxx_settings;  // no part of the key, but of the record of each build that uses them

  ProbedToolchain(Toolchain toolchain, const CompilerProbe& probe);

  [[nodiscard]] const CompilerIdentity& identity_of(Language language) const {
    return language == Language::cxx ? cxx_identity : c_identity;
  }

  // Such as x86_64-linux-gnu.
  [[nodiscard]] const std::string& triple() const { return identity_of(first_language()).target; }
};

}  // namespace stax
