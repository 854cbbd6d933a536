// Fetches a project's packages, then lists their licences and the versions that its ranges became.

#include <stax/build.h>
#include <stax/lock.h>

#include <fstream>
#include <iostream>
#include <string>

namespace {

// All the file, or nothing if it is not there.
std::string text_of(const std::filesystem::path& file) {
  std::string text;
  std::getline(std::ifstream(file), text, '\0');
  return text;
}

void report_on(const std::filesystem::path& project) {
  const auto warn = [](std::string_view text) { std::cerr << "warning: " << text << '\n'; };
  const stax::Plan plan = stax::build({.folder = project, .on_warning = warn});
  for (const stax::PlannedPackage& package : plan.packages) {
    std::cout << package.name << ' ' << package.version;
    for (const std::string& name : package.dependencies) std::cout << ", which needs " << name;
    const std::string licence = text_of(package.path / "LICENSE");
    std::cout << ": " << licence.substr(0, licence.find('\n')) << '\n';
  }

  const stax::Lock lock = stax::Lock::parse(text_of(project / "stax.lock"));
  for (const auto& [reference, entry] : lock.packages) {
    if (!entry.resolved.empty()) std::cout << reference << " is locked to " << entry.resolved << '\n';
  }
}

}  // namespace

int main(int argc, char** argv) {
  try {
    report_on(argc > 1 ? argv[1] : "project");
    return 0;
  } catch (const stax::Error& error) {
    std::cerr << "error: " << error.what() << '\n';
    return error.exit_code();
  }
}
