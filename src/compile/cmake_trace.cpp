#include "compile/cmake_trace.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "base/json.h"
#include "base/text.h"
#include "compile/cmake_cxx_settings.h"
#include "inspect/find_modules.h"
#include "listfile/variables.h"
#include "toolchain/binary_format.h"

namespace stax {
namespace {

constexpr std::string_view kSearches = "find_library find_path find_file find_program";
constexpr std::string_view kFetches = "__fetchcontent_directpopulate __fetchcontent_dopopulation externalproject_add";
constexpr std::string_view kOtherWatched =
    "find_package pkg_check_modules pkg_search_module project enable_language check_language message file";
// A package's own files may name a file of the machine in these.
constexpr std::string_view kReaders =
    "if elseif include configure_file execute_process add_custom_command add_custom_target install";

struct TracedCall {
  std::string command;  // in lower case
  Strings arguments;
  std::string file;
  std::size_t depth = 0;
  double time = 0;

  [[nodiscard]] bool has(std::string_view word) const { return std::ranges::count(arguments, word) > 0; }
  [[nodiscard]] std::string after(std::string_view word) const {
    const auto found = std::ranges::find(arguments, word);
    return arguments.end() - found > 1 ? found[1] : "";
  }
};

// A trace has a hundred thousand lines, of which few are worth parsing. A quote within a text has a backslash.
std::string_view raw_field(std::string_view line, std::string_view start) {
  const std::size_t at = line.rfind(start);
  return at == std::string_view::npos
             ? ""
             : line.substr(at + start.size(), line.find_first_of("\",}", at + start.size()) - at - start.size());
}

std::size_t number_in(std::string_view line, std::string_view start) {
  const std::string_view digits = raw_field(line, start);
  std::size_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

std::optional<TracedCall> parse_call(std::string_view line, std::string command) try {
  const Json json = Json::parse(line);
  TracedCall call{.command = std::move(command),
                  .file = json.at("file"),
                  .depth = json.at("global_frame"),
                  .time = json.at("time")};
  for (const Json& argument : json.at("args"))
    append(call.arguments, listfile::list_items(argument.get<std::string>()));
  return call;
} catch (const Json::exception&) {
  return std::nullopt;  // CMake passes on bytes that are no UTF-8.
}

// The arguments of find_library and its kin.
struct Search {
  std::string variable;
  Strings names;
  Strings folders;
  Strings suffixes{""};

  explicit Search(const Strings& arguments) : variable(arguments.front()) {
    Strings others;
    Strings* list = &names;
    for (const std::string& word : std::span(arguments).subspan(1)) {
      if (is_listed("NAMES HINTS PATHS PATH_SUFFIXES", word)) {
        list = word == "NAMES" ? &names : (word == "PATH_SUFFIXES" ? &suffixes : &folders);
      } else if (is_listed("DOC VALIDATOR REGISTRY_VIEW", word)) {
        list = &others;
      } else if (!is_listed("NO_* REQUIRED OPTIONAL NAMES_PER_DIR ENV ONLY_CMAKE_* CMAKE_FIND_*", word)) {
        // In the short form, folders follow the name.
        (list == &names && is_absolute_path(word) && !names.empty() ? folders : *list).push_back(word);
      }
    }
  }
};

class TraceReader {
 public:
  TraceReader(const fs::path& binary, const std::optional<Strings>& unfound_packages, Observer& observer)
      : binary_(binary), unfound_packages_(unfound_packages), observer_(observer) {
    read_lines(binary / "CMakeCache.txt", [&](std::string_view line) {
      const auto [name, value] = split_once(line, '=');
      cache_.emplace(split_once(name, ':').first, value);
    });
    if (!cache_["CMAKE_ROOT"].empty()) observer_.exempt(cache_["CMAKE_ROOT"]);
    // CMake tells of its modules with more than the launcher can see.
    std::erase_if(observer_.misses, [](const Miss& miss) { return miss.lookup.kind == BuildLookup::Kind::pkg_config; });
  }

  void take(std::string_view line) {
    const std::string_view file = raw_field(line, R"("file":")");
    if (file != last_file_) take_file(line, file);
    if (cxx_lines_ != nullptr && cxx_lines_->contains(number_in(line, R"("line":)"))) observer_.note_cxx_settings();
    const std::size_t depth = number_in(line, R"("global_frame":)");
    if (package_ && depth <= package_depth_) end_package();
    std::string command = to_lower(raw_field(line, R"("cmd":")"));
    const bool may_read =
        command == "configure_file" || (!is_in_cmake_ && is_listed(kReaders, command) &&
                                        (contains(line, "\"/") || kOnWindows || command == "execute_process"));
    if (!may_read && !is_listed(kSearches, command) && !is_listed(kFetches, command) &&
        !is_listed(kOtherWatched, command))
      return;
    if (const auto call = parse_call(line, std::move(command)); call && !call->arguments.empty()) take_call(*call);
  }

  [[nodiscard]] bool finish() {
    if (package_) end_package();
    return has_failed_on_purpose_;
  }

 private:
  void take_file(std::string_view line, std::string_view file) {
    last_file_ = file;
    const std::string& root = cache_["CMAKE_ROOT"];
    is_in_cmake_ = !root.empty() && file.starts_with(root);
    is_generated_ = lies_in(file, binary_ / "_stax") || lies_in(file, binary_ / "CMakeFiles") ||
                    fs::path(file).parent_path() == binary_.parent_path();
    cxx_lines_ = nullptr;
    if (is_in_cmake_ || is_generated_) return;
    const auto [known, is_new] = cxx_lines_by_file_.try_emplace(std::string(file));
    cxx_lines_ = &known->second;
    const auto call = is_new ? parse_call(line, "") : std::nullopt;
    if (!call || !fs::exists(call->file)) return;
    observer_.note_file(call->file);
    known->second = lines_that_read_cxx_settings(read_file(call->file).value_or(""));
  }

  void take_call(const TracedCall& call) {
    const std::string& command = call.command;
    leaves_the_view_ = call.has("NO_CMAKE_FIND_ROOT_PATH");
    if (command == "find_package") return take_package(call);
    if (command == "find_program") return take_program(call);
    if (is_listed(kSearches, command)) return take_search(call);
    if (is_listed(kFetches, command)) return take_fetch(call);
    if (command.starts_with("pkg_")) return take_modules(call);
    if (command == "configure_file" && !is_generated_) take_template(call);
    if (command == "message") {
      has_failed_on_purpose_ = has_failed_on_purpose_ || is_listed("FATAL_ERROR SEND_ERROR", call.arguments.front());
    } else if (is_listed("project enable_language check_language", command)) {
      for (const LanguageNames& language : kOtherLanguages) {
        if (call.has(language.cmake)) observer_.note(Lookup::fact, language.cmake);
      }
    } else if (command == "file" && call.arguments.front() == "DOWNLOAD") {
      if (is_remote(call.after("DOWNLOAD"))) observer_.note_download({.address = call.after("DOWNLOAD")});
    } else if (!is_in_cmake_) {
      if (!is_generated_) take_use_of_dependencies(call);
      take_paths(call);
    }
  }

  // A relative name starts at the folder of a CMakeLists.txt, which need not be that of the call.
  void take_template(const TracedCall& call) {
    const fs::path name = call.arguments.front();
    Strings places{name};
    for (const auto& [file, lines] : name.is_relative() ? cxx_lines_by_file_ : decltype(cxx_lines_by_file_){})
      add_unique(places, {fs::path(file).parent_path() / name});
    for (const std::string& place : places) {
      std::error_code unseen;
      const bool is_of_cmake = lies_in(place, cache_["CMAKE_ROOT"]);
      if (!is_of_cmake && is_absolute_path(place) && fs::is_regular_file(place, unseen) &&
          names_cxx_settings(read_file(place).value_or("")))
        observer_.note_cxx_settings();
    }
  }

  void take_paths(const TracedCall& call) {
    const Strings& words = call.arguments;
    const bool is_condition = call.command.ends_with("if");
    if (call.command == "file" &&
        !is_listed("READ STRINGS COPY COPY_FILE INSTALL SIZE MD5 SHA* GENERATE ARCHIVE_EXTRACT", words.front()))
      return;
    const bool copies = is_listed("COPY INSTALL DIRECTORY", words.front());
    const auto copied = static_cast<std::size_t>(copies ? std::ranges::find(words, "DESTINATION") - words.begin() : 0);
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::string& word = words[i];
      if (i > 0 && words[i - 1] == "COMMAND" && call.command == "execute_process") observer_.note_program(word);
      if (!is_absolute_path(word) || is_exempt_program(fs::path(word).filename().native())) continue;
      std::error_code unseen;
      if (is_condition) {
        if (i > 0 && is_listed("EXISTS IS_DIRECTORY", words[i - 1])) note_existence(word);
      } else if (fs::is_regular_file(word, unseen) || (i == 0 && call.command == "include")) {
        note_file_of_machine(word);
      } else if (i < copied && observer_.is_outside(word)) {
        for (const std::string& file : list_tree(word)) observer_.note_file(fs::path(word) / file);
      }
    }
  }

  void note_file_of_machine(const fs::path& file) {
    if (observer_.is_outside(file.lexically_normal().native()) || file == "/proc/cpuinfo") observer_.note_program(file);
  }

  // Ninja tells later which custom commands have run.
  void take_use_of_dependencies(const TracedCall& call) {
    const bool reads = !call.command.ends_with("if") && !call.command.starts_with("add_custom_");
    for (const std::string& word : call.arguments) {
      observer_.dependency_use.note_existence(word);
      if (reads) observer_.dependency_use.note(word);
    }
  }

  // A program that is recorded by its name may lie elsewhere on the next machine.
  void note_existence(const fs::path& path) {
    const Strings on_path = observer_.machine().matches(Lookup::program, path.filename());
    if (!on_path.empty() && on_path.front() == path) return observer_.note_program(path);
    observer_.note_existence(path);
  }

  [[nodiscard]] bool is_remote(const std::string& address) const {
    const std::string path = address.starts_with("file://") ? address.substr(7) : address;
    return is_absolute_path(path) ? observer_.is_outside(path) : contains(path, ":");
  }

  void take_fetch(const TracedCall& call) {
    Download download{.address = call.after("GIT_REPOSITORY"), .revision = call.after("GIT_TAG")};
    download.is_repository = !download.address.empty();
    for (const char* keyword : {"URL", "SVN_REPOSITORY", "HG_REPOSITORY"}) {
      if (download.address.empty()) download.address = call.after(keyword);
    }
    (call.command.starts_with('_') ? download.name : download.external_project) = call.arguments.front();
    if (is_remote(download.address)) observer_.note_download(std::move(download));
  }

  [[nodiscard]] bool is_visible() const {
    return leaves_the_view_ || observer_.exposure().is_whole ||
           (package_ && observer_.exposure().shows_package(package_->lookup.name));
  }

  [[nodiscard]] bool is_found(const std::string& variable) const {
    const auto found = cache_.find(variable);
    return found != cache_.end() && !found->second.empty() && !found->second.ends_with("NOTFOUND");
  }

  // What a find_package looks for in turn counts as a part of it.
  void add(Miss miss) {
    if (is_visible()) miss.files.clear();
    has_package_missed_ = package_.has_value();
    if (package_) return append(package_->files, miss.files);
    observer_.misses.push_back(std::move(miss));
  }

  void take_package(const TracedCall& call) {
    const std::string& name = call.arguments.front();
    if (!package_) {
      package_ = Miss{.lookup = {.kind = BuildLookup::Kind::package, .name = name, .required = call.has("REQUIRED")},
                      .time = call.time,
                      .is_worth_naming = !is_module_for_a_tool(name)};
      package_depth_ = call.depth;
      has_package_missed_ = false;
    }
    const auto folder = cache_.find(name + "_DIR");
    if (folder == cache_.end() || (is_found(folder->first) && !observer_.is_outside(folder->second))) return;
    const Strings configs = observer_.search_configs(name, is_visible());
    if (!is_found(folder->first)) add({.files = configs});
  }

  void end_package() {
    Miss package = std::move(package_).value();
    package_.reset();
    // A configure that has stopped does not list the packages that it has not found.
    const bool is_missing =
        unfound_packages_ ? std::ranges::count(*unfound_packages_, package.lookup.name) > 0 : has_package_missed_;
    if (is_missing) observer_.misses.push_back(std::move(package));
  }

  void take_modules(const TracedCall& call) {
    if (is_found(call.arguments.front() + "_FOUND")) return;
    for (const std::string& word : std::span(call.arguments).subspan(1)) {
      const std::string name(trim(word.substr(0, word.find_first_of("<>="))));
      if (!is_word(name, "_.+-") || is_listed("REQUIRED QUIET NO_CMAKE_* IMPORTED_TARGET GLOBAL", name) ||
          std::ranges::count(observer_.own_modules, name) > 0)
        continue;
      add({.lookup = {.kind = BuildLookup::Kind::pkg_config, .name = name, .required = call.has("REQUIRED")},
           .time = call.time,
           .files = observer_.exposure().shows_module(name) ? Strings{} : module_files(name, observer_.machine())});
    }
  }

  void take_program(const TracedCall& call) {
    // CMake looks for a dozen of the toolchain's programs that no build runs.
    if (is_in_cmake_ && (contains(call.file, "FindBinUtils") || contains(call.file, "FindMake"))) return;
    const Search search(call.arguments);
    if (is_found(search.variable)) {
      const std::string& program = cache_.at(search.variable);
      if (!observer_.is_outside(program)) return;
      observer_.note_program(program);
    }
    for (const std::string& name : search.names) {
      observer_.note_program(name);
      if (is_exempt_program(name) || (is_found(search.variable) && is_in_cmake_)) continue;
      for (const fs::path folder : search.folders) note_existence(folder / name);
    }
  }

  [[nodiscard]] Strings file_names_of(const std::string& name, bool is_library_search) const {
    if (!is_library_search || is_library(name)) return {name};
    const BinaryFormat& format = observer_.machine().toolchain().format();
    return {format.file_name(BinaryKind::shared_library, name), format.file_name(BinaryKind::archive, name)};
  }

  // The files of this name that the search would meet on the machine.
  [[nodiscard]] Strings places_of(const std::string& file, const Search& search, const Strings& subfolders) {
    const Machine& machine = observer_.machine();
    Strings found;
    for (const fs::path suffix : search.suffixes) {
      for (const fs::path folder : search.folders) {
        const std::string path = (folder / suffix.relative_path() / file).lexically_normal();
        if (!observer_.is_outside(path)) continue;
        if (is_visible()) observer_.note_file(path);
        append(found, machine.matches(Lookup::file, path));
      }
      for (const fs::path subfolder : subfolders) {
        const std::string name = (subfolder / suffix.relative_path() / file).lexically_normal();
        if (is_visible()) observer_.note(Lookup::prefix, name);
        append(found, machine.matches(Lookup::prefix, name));
      }
    }
    return found;
  }

  // Gives the miss the first file that the search would meet on the machine.
  void search_machine(const std::string& command, const Search& search, Miss& miss) {
    const bool is_library_search = command == "find_library";
    Strings subfolders = is_library_search ? observer_.library_subfolders()
                                           : Strings{"include/" + observer_.machine().toolchain().triple(), "include"};
    subfolders.emplace_back();
    for (const std::string& name : search.names) {
      for (const std::string& file : file_names_of(name, is_library_search)) {
        const Strings places = places_of(file, search, subfolders);
        if (places.empty() || !miss.files.empty()) continue;
        miss.files = {places.front()};
        miss.value = places.front().substr(0, places.front().size() - (command == "find_path" ? file.size() + 1 : 0));
      }
    }
  }

  void take_search(const TracedCall& call) {
    const Search search(call.arguments);
    const bool is_library_search = call.command == "find_library";
    const std::string found = is_found(search.variable) ? cache_.at(search.variable) : "";
    const bool is_of_a_package = !found.empty() && !observer_.is_outside(found) && !contains(found, kToolchainView);
    if (is_of_a_package || search.names.empty()) return;
    if (fs::is_regular_file(found) && !is_visible()) observer_.note_file(found);
    for (const std::string& name : search.names) {
      if (is_library_search) observer_.note_library(name);
      if (!is_library_search) observer_.note_header(name, observer_.machine().toolchain().first_language());
    }

    Miss miss{.lookup = {.kind = is_library_search ? BuildLookup::Kind::library : BuildLookup::Kind::header,
                         .name = search.names.front(),
                         .required = call.has("REQUIRED")},
              .time = call.time,
              .variable = search.variable};
    if (found.empty() || is_visible()) search_machine(call.command, search, miss);
    miss.is_worth_naming = !is_in_cmake_ && (is_library_search || !miss.files.empty());
    if (found.empty()) add(std::move(miss));
  }

  const fs::path& binary_;
  const std::optional<Strings>& unfound_packages_;
  Observer& observer_;
  std::map<std::string, std::string> cache_;
  std::map<std::string, std::set<std::size_t>> cxx_lines_by_file_;
  const std::set<std::size_t>* cxx_lines_ = nullptr;  // those of the file at hand
  std::string last_file_;
  bool is_in_cmake_ = false;         // the line is of one of CMake's own modules
  bool is_generated_ = false;        // or of code that stax or CMake has written
  bool has_package_missed_ = false;  // one of its searches
  std::optional<Miss> package_;      // the outermost find_package that is running
  bool leaves_the_view_ = false;     // the call at hand searches the machine, whatever stax has set
  std::size_t package_depth_ = 0;
  bool has_failed_on_purpose_ = false;
};

}  // namespace

Strings trace_arguments(const fs::path& file) {
  return {"--trace-expand", "--trace-format=json-v1", "--trace-redirect=" + file.string()};
}

bool read_trace(const fs::path& file, const fs::path& binary, const std::optional<Strings>& unfound_packages,
                Observer& observer) {
  TraceReader reader(binary, unfound_packages, observer);
  read_lines(file, [&](std::string_view line) { reader.take(line); });
  return reader.finish();
}

void forget_unused_downloads(const fs::path& binary, Observer& observer) {
  std::erase_if(observer.downloads, [&](const Download& download) {
    const auto is_its_stamp = [&](const fs::path& file) {
      return file.filename() == download.external_project + "-download";
    };
    return !download.external_project.empty() && std::ranges::none_of(list_tree(binary), is_its_stamp);
  });
}

}  // namespace stax
