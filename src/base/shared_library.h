#pragma once

#include <memory>
#include <string_view>

namespace stax {

// A library that is loaded when it is needed. Loading libcurl, with all that it links, takes several times as long as a
// run that finds everything in the cache. On Windows every library is linked.
class SharedLibrary {
 public:
  // Only the first in a process is slow. `debian_package` is what an error asks the user to install.
  SharedLibrary(const char* soname, const char* debian_package);

  template <typename Function>
  [[nodiscard]] Function* find(const char* name) const {
    return reinterpret_cast<Function*>(address_of(name));
  }

 private:
  struct Closer {
    void operator()(void* handle) const noexcept;
  };

  [[nodiscard]] void* address_of(const char* name) const;
  [[noreturn]] void fail() const;

  std::string_view soname_;
  std::string_view debian_package_;
  std::unique_ptr<void, Closer> handle_;
};

}  // namespace stax

// These make a struct the table of a library's functions: STAX_LIBRARY first, and then STAX_FUNCTION(curl, easy_init)
// for a member `easy_init` that points to curl_easy_init. The build defines STAX_SONAME unless it links the library.
#ifdef STAX_SONAME
#define STAX_LIBRARY(debian_package) SharedLibrary library = SharedLibrary(STAX_SONAME, debian_package)
#define STAX_ADDRESS_OF(function) library.find<decltype(function)>(#function)
#else
#define STAX_LIBRARY(debian_package) static_assert(true)
#define STAX_ADDRESS_OF(function) (function)
#endif
// NOLINTNEXTLINE(bugprone-macro-parentheses): `name` is being declared
#define STAX_FUNCTION(prefix, name) decltype(&prefix##_##name) name = STAX_ADDRESS_OF(prefix##_##name)
