// The entry point of the C++ library.

#include <stax/build.h>

#include <mutex>

#include "project/build.h"

namespace stax {
namespace {

class CallbackReporter final : public Reporter {
 public:
  explicit CallbackReporter(const BuildOptions& options) : options_(options) {}

  void warning(std::string_view message) override {
    const std::scoped_lock lock(mutex_);
    if (options_.on_warning) options_.on_warning(message);
  }

 private:
  const BuildOptions& options_;
  std::mutex mutex_;
};

}  // namespace

Plan build(const BuildOptions& options) {
  CallbackReporter reporter(options);
  const Context context{
      .environment = Environment::of_this_process(), .reporter = reporter, .settings = {.offline = options.offline}};
  try {
    Project project(context, require_manifest(from_standard(options.folder)));
    const BuildRequest request{.lock = {.frozen = options.frozen ? std::optional(true) : std::nullopt}};
    return build_project(project, request, SystemPolicy{}).plan();
  } catch (const fs::filesystem_error& error) {
    throw io_error("use", error.path1(), error.code().value());
  }
}

}  // namespace stax
