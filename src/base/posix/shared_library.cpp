#include "base/shared_library.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <stax/error.h>

namespace stax {

// It stays mapped once closed: the next use is then cheap, and threads that the library left running keep their code.
SharedLibrary::SharedLibrary(const char* soname, const char* debian_package)
    : soname_(soname), debian_package_(debian_package), handle_(::dlopen(soname, RTLD_LAZY | RTLD_NODELETE)) {
  if (!handle_) fail();
}

void SharedLibrary::Closer::operator()(void* handle) const noexcept { ::dlclose(handle); }

void* SharedLibrary::address_of(const char* name) const {
  void* const address = ::dlsym(handle_.get(), name);
  if (address == nullptr) fail();
  return address;
}

void SharedLibrary::fail() const {
  const char* const reason = ::dlerror();
  throw Error(ErrorKind::local_io, fmt::format("cannot load {}: {}", soname_, reason ? reason : "no reason is given"),
              fmt::format("install it; on Debian or Ubuntu: sudo apt-get install {}", debian_package_));
}

}  // namespace stax
