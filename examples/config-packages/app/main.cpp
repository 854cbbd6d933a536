#include <absl/strings/str_cat.h>
#include <spdlog/spdlog.h>

int main() {
  spdlog::set_pattern("%l: %v");
  spdlog::info("{} from Abseil", absl::StrCat(6, " * ", 7, " = ", 6 * 7));
}
