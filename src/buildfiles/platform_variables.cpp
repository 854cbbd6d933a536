#include "buildfiles/platform_variables.h"

#include "base/text.h"

namespace stax {
namespace {

std::string system_name(const std::string& os) {
  if (os == "ios") return "iOS";
  return replace_all(to_upper(os.substr(0, 1)) + os.substr(1), "bsd", "BSD");
}

}  // namespace

void set_platform_variables(const Platform& target, listfile::Variables& variables) {
  const auto set = [&](const std::string& name, bool holds, bool certain = true) {
    variables.set_in_cache(name, {holds ? "1" : "", certain});
  };
  const std::string host = Platform::host().os;
  const std::string& os = target.os.empty() ? host : target.os;
  for (const auto& [prefix, system] : {std::pair<std::string, std::string>("", os), {"CMAKE_HOST_", host}}) {
    set(prefix + "WIN32", system == "windows");
    set(prefix + "UNIX", system != "windows");
    set(prefix + "APPLE", system == "darwin" || system == "ios");
  }
  const bool is_bsd = os.ends_with("bsd");
  const bool is_known = is_bsd || os == "linux" || os == "darwin" || os == "windows" || os == "android" || os == "ios";
  variables.set_in_cache("CMAKE_SYSTEM_NAME", {system_name(os), is_known});
  variables.set_in_cache("CMAKE_HOST_SYSTEM_NAME", {system_name(host)});
  // CMake before 3.25 lacks the first two, and a toolchain file may set the others.
  set("LINUX", os == "linux", false);
  set("BSD", is_bsd, false);
  set("ANDROID", os == "android", os == "android");
  set("IOS", os == "ios", os != "darwin");
  // The platform does not tell which compiler builds for Windows.
  set("MINGW", os == "windows", os != "windows");
  for (const char* name : {"MSVC", "CYGWIN"}) set(name, false, os != "windows");
}

}  // namespace stax
