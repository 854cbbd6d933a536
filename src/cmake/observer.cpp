#include "cmake/observer.h"

#include <fmt/core.h>

#include <chrono>

#include "base/glob.h"
#include "base/process.h"
#include "base/stream.h"
#include "base/text.h"

namespace stax {

void Observer::note(CMakeFact::Kind kind, std::string subject, std::string value) {
  facts_.insert({.kind = kind, .subject = std::move(subject), .value = std::move(value)});
}

void Observer::variable(const std::string& name) {
  note(CMakeFact::Kind::variable, name, environment_.get(name).value_or(""));
}

fs::file_type Observer::entry(const fs::path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (fs::is_directory(status)) {
    note(CMakeFact::Kind::folder, path);
  } else {
    note(fs::exists(status) ? CMakeFact::Kind::file : CMakeFact::Kind::absent, path);
  }
  return status.type();
}

void Observer::route(const fs::path& path) {
  // CMake would drop "link/.." without a look at the link, so each ".." is taken here.
  fs::path here;
  const auto arrive = [&] {
    const fs::path real = fs::weakly_canonical(here);
    if (entry(here) != fs::file_type::not_found) note(CMakeFact::Kind::real_path, here, real);
    return real;
  };
  for (const fs::path& name : path) {
    if (name == "..") {
      here = arrive().parent_path();
    } else if (!name.empty() && name != ".") {
      here /= name;
    }
  }
  arrive();
}

void Observer::content(const fs::path& file) {
  if (entry(file) != fs::file_type::regular) return;
  FileStream stream(file);
  note(CMakeFact::Kind::content, file, std::string(hash_stream(stream).hex()));
}

void Observer::stamp(const fs::path& file) {
  if (entry(file) != fs::file_type::regular) return;
  const auto written = std::chrono::file_clock::to_sys(fs::last_write_time(file)).time_since_epoch();
  note(CMakeFact::Kind::stamp, file,
       fmt::format("{} {:07}", fs::file_size(file), std::chrono::floor<std::chrono::microseconds>(written).count()));
}

bool Observer::link(const fs::path& path) {
  std::error_code no_link;
  note(CMakeFact::Kind::link, path, fs::read_symlink(path, no_link));
  if (!no_link) route(path);
  return !no_link;
}

bool Observer::runnable(const fs::path& path) {
  const bool runs = find_program(path.string(), environment_).has_value();
  note(CMakeFact::Kind::program, path, runs ? "yes" : "no");
  return runs;
}

std::vector<fs::path> Observer::list(const fs::path& folder) {
  if (entry(folder) != fs::file_type::directory) return {};
  Strings all;
  Strings files;
  std::vector<fs::path> subfolders;
  for (const std::string& name : list_folder(folder)) {
    const std::string& path = all.emplace_back(folder / name);
    if (std::error_code ignored; fs::is_directory(path, ignored)) {
      subfolders.emplace_back(path);
    } else {
      files.push_back(path);
    }
  }
  note(CMakeFact::Kind::listing, folder, std::string(Digest::of(join(all, ";") + '\n' + join(files, ";")).hex()));
  return subfolders;
}

void Observer::listing(const fs::path& folder, int depth) {
  for (const fs::path& subfolder : list(folder)) {
    if (depth > 0) listing(subfolder, depth - 1);
  }
}

void Observer::list_deeply(const fs::path& folder) {
  for (const fs::path& subfolder : list(folder)) {
    if (!subfolder.filename().string().starts_with('.') && !link(subfolder)) list_deeply(subfolder);
  }
}

void Observer::glob(const fs::path& root, std::string_view pattern) {
  std::string walked = ".";
  const auto reached = [&] {
    std::vector<fs::path> paths;
    for (const std::string& path : expand_glob(root, walked + "/.")) {
      paths.push_back((root / path).lexically_normal().parent_path());
    }
    return paths;
  };
  for (const std::string_view segment : split(pattern, '/')) {
    for (const fs::path& folder : reached()) {
      if (segment == "**") {
        list_deeply(folder);
      } else if (is_glob(segment)) {
        list(folder);
      } else {
        entry(folder / segment);
      }
    }
    walked += fmt::format("/{}", segment);
  }
  for (const std::string& path : expand_glob(root, pattern)) {
    entry(root / path);
    link(root / path);
  }
}

void Observer::tree(const fs::path& folder) {
  list(folder);
  for (const std::string& name : list_folder(folder)) {
    const fs::path path = folder / name;
    if (name == ".git" || name == ".stax" || link(path)) continue;
    if (fs::is_directory(path)) {
      tree(path);
    } else {
      content(path);
      runnable(path);
    }
  }
}

void Observer::program(const std::string& name) {
  variable("PATH");
  const std::string search_path = environment_.get("PATH").value_or("/usr/bin:/bin");
  for (const std::string_view folder : split(search_path, ':')) {
    if (!folder.empty() && runnable(fs::absolute(folder) / name)) return;
  }
}

}  // namespace stax
