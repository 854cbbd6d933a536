#include "base/shim.h"

#include <windows.h>

#include "base/windows/win32.h"

namespace stax {

std::string shim_for(const std::vector<ShimOrder>& orders) {
  const HRSRC resource = ::FindResourceA(nullptr, "SHIM", "PROGRAM");
  const void* const program = resource == nullptr ? nullptr : ::LockResource(::LoadResource(nullptr, resource));
  if (program == nullptr) throw Error(ErrorKind::local_io, "only stax.exe can write a launcher", "run stax.exe");
  std::string bytes(static_cast<const char*>(program), ::SizeofResource(nullptr, resource));
  bytes += kShimMark;
  for (const auto& [field, text] : orders) {
    const bool is_path = field == ShimField::program || field == ShimField::alias;
    bytes += static_cast<char>(field) + (is_path ? win32::narrow(win32::plain_path(text)) : text) + '\0';
  }
  return bytes + '\0';
}

}  // namespace stax
