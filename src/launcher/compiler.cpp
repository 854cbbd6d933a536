#include "launcher/compiler.h"

#include <fmt/core.h>
#include <stax/digest.h>

#include <algorithm>

#include "base/console.h"
#include "base/hand_over.h"
#include "base/os.h"
#include "base/temporary.h"
#include "base/text.h"
#include "launcher/job_slots.h"
#include "launcher/objects.h"
#include "toolchain/driver.h"

namespace stax {
namespace {

constexpr int kSignalledStatus = 128;
constexpr int kKilledStatus = kSignalledStatus + 9;  // SIGKILL
constexpr const char* kHasSlot = "STAX_HAS_SLOT";
constexpr std::size_t kLongestMessage = 256;
constexpr std::size_t kLongestInputLine = 8192;

// A link in the path may make ".." mean another folder than it seems to.
std::string absolute_path(const fs::path& path) {
  const fs::path absolute = as_spelled_on_disk(fs::absolute(path));
  if (!contains(absolute.native(), "/.") && !absolute.native().ends_with('/')) return absolute;
  const fs::path normal = (absolute / "").lexically_normal().parent_path();
  std::error_code absent;
  return fs::equivalent(absolute, normal, absent) || !fs::exists(absolute, absent) ? normal : fs::canonical(absolute);
}

Strings absolute_paths(Strings paths) {
  std::erase(paths, "");
  std::ranges::transform(paths, paths.begin(), absolute_path);
  return paths;
}

Environment environment_of_compiler(const LauncherSettings& settings, Environment environment) {
  // The build has it so that no ccache of its own stands before the launcher, and hides a compile from it.
  environment.unset("CCACHE_DISABLE");
  const Environment::Variables of_build = environment.variables();
  for (const auto& [name, value] : of_build) {
    if (value == kRefusingProxy) environment.unset(name);
  }
  for (const auto& [name, value] : settings.environment) {
    if (!environment.get(name)) environment.set(name, value);
  }
  environment.set("LC_ALL", "C");
  if (driver_of(settings.family).is_msvc()) environment.set("VSLANG", kEnglishInVisualStudio);
  return without_launchers(std::move(environment));
}

// Passes a stream on, but for the lines that `takes` wants for itself.
class LineFilter {
 public:
  LineFilter(StandardStream stream, std::function<bool(std::string_view)> takes)
      : stream_(stream), takes_(std::move(takes)) {}

  void add(std::string_view piece) {
    unended_ += piece;
    std::string_view rest = unended_;
    std::string kept;
    while (contains(rest, "\n")) {
      const auto [line, after] = split_once(rest, '\n');
      if (!takes_(line.substr(0, line.size() - (kOnWindows && line.ends_with('\r') ? 1 : 0))))
        kept.append(line) += '\n';
      rest = after;
    }
    if (rest.size() > kLongestInputLine) kept += std::exchange(rest, {});
    write_to(stream_, kept);
    unended_.erase(0, unended_.size() - rest.size());
  }

  void finish() { write_to(stream_, std::exchange(unended_, {})); }

 private:
  StandardStream stream_;
  std::function<bool(std::string_view)> takes_;
  std::string unended_;
};

class CompilerLaunch {
 public:
  CompilerLaunch(const LaunchedCompiler& compiler, const fs::path& folder, const LauncherSettings& settings,
                 const Environment& of_build)
      : driver_(driver_of(settings.family)),
        compiler_(compiler),
        settings_(settings),
        environment_(environment_of_compiler(settings, of_build)),
        folder_(folder),
        journal_(folder) {}
  CompilerLaunch(const CompilerLaunch&) = delete;
  CompilerLaunch& operator=(const CompilerLaunch&) = delete;
  ~CompilerLaunch() {
    for (const fs::path& file : {own_header_list(), input_}) try_remove_tree(file);
  }

  int run(const Strings& arguments) {
    Strings words = compiler_.flags;
    append(words, arguments);
    const auto language = language_named(compiler_.language);
    if (language != Language::c && language != Language::cxx && !compiler_.is_linker) return run_other_language(words);

    words = driver_.adjusted(words, settings_.hidden_folders);
    const Strings all_words = driver_.expanded(words, {});
    call_ = language ? driver_.call_of(all_words, *language) : driver_.linker_call_of(all_words);
    for (const std::string& word : words) {
      if (word.starts_with('@')) call_.named_files.push_back(word.substr(1));
    }
    if (!settings_.library_folder.empty() && driver_.asks_for_folders(words)) return tell_folders(words);
    if (call_.goal == CompilerCall::Goal::nothing) become({command_with({}, words)}, environment_);
    // A response file may ask for a list without the system's headers.
    if (driver_.adjusted(all_words, {}) != all_words) call_.header_list.clear();
    if (std::ranges::count(call_.sources, "-") > 0) save_input();

    note_call(all_words);
    const bool is_reused = take_earlier_object();
    const int status = is_reused ? 0 : run_in_slot(full_command(words), call_.goal != CompilerCall::Goal::preprocess);
    launch_.has_failed = status != 0;
    // Whoever has ended the compiler does not wait for another run of it.
    if (!call_.sources.empty() && status < kSignalledStatus && !is_reused) note_headers(all_words);
    note_tested_headers();
    note_object();
    journal_.add(launch_);
    return status;
  }

 private:
  [[nodiscard]] fs::path own_header_list() const { return folder_ / fmt::format("{}.headers", process_id()); }

  [[nodiscard]] int tell_folders(const Strings& words) const {
    const CommandResult answer = run_command({command_with({}, words)}, environment_);
    write_to(StandardStream::output, driver_.with_library_folder(answer.output, settings_.library_folder));
    write_to(StandardStream::errors, answer.errors);
    return answer.status;
  }

  int run_other_language(const Strings& words) {
    if (!compiler_.language.empty()) journal_.add({.languages = {compiler_.language}});
    return run_in_slot(command_with({}, words), true);
  }

  // Whoever writes it may be a compiler that waits for a slot.
  void save_input() {
    input_ = folder_ / fmt::format("{}.input", process_id());
    const std::string text = read_standard_input();
    launch_.tested_headers = tested_headers_in(text);
    try {
      replace_file(input_, text, 0666, Durability::disposable);
    } catch (const Error&) {
      journal_.note(Trouble::full_disk);
      throw;
    }
  }

  [[nodiscard]] Strings command_with(const Strings& first, const Strings& words) const {
    Strings command = compiler_.command;
    append(command, first);
    append(command, words);
    return command;
  }

  [[nodiscard]] Strings header_flags() const {
    if (call_.sources.empty()) return {};
    const auto is_the_projects = [&](const std::string& flag) {
      return std::ranges::count(settings_.system_flags, flag) > 0;
    };
    Strings flags = compiler_.exact_header_flags;
    if (std::ranges::all_of(call_.system_flags, is_the_projects))
      append(flags, call_.language == Language::cxx ? settings_.cxx_hiding_flags : settings_.c_hiding_flags);
    return flags;
  }

  [[nodiscard]] Strings full_command(const Strings& words) const {
    Strings command = call_.goal == CompilerCall::Goal::compile ? compiler_.launcher : Strings{};
    Strings added = compiler_.binding_flags;
    if (call_.can_list_headers) append(added, driver_.list_headers_flags(own_header_list()));
    if (call_.goal == CompilerCall::Goal::link) append(added, compiler_.link_flags);
    // The build's own folders come first, since its libraries may be named like the machine's.
    if (call_.goal == CompilerCall::Goal::link) append(added, settings_.link_hiding_flags);
    if (call_.can_list_inputs) added.push_back(driver_.list_inputs_flag());
    append(command, command_with(header_flags(), driver_.with_flags(words, added)));
    return command;
  }

  [[nodiscard]] FileHandle take_slot() const {
    const fs::path held = folder_ / kHeldSlot;
    return fs::exists(held) ? take_job_slot(held, 1) : take_job_slot(settings_.slots_folder, settings_.jobs);
  }

  // A preprocessor takes no slot, since a compiler that has one may be reading its output.
  int run_in_slot(const Strings& command, bool needs_slot) {
    // One compiler may run another, as nvcc does.
    const FileHandle slot = needs_slot && !environment_.get(kHasSlot) ? take_slot() : FileHandle();
    if (slot) environment_.set(kHasSlot, "1");
    LineFilter output(StandardStream::output,
                      [this](std::string_view line) { return takes_header(line) || takes_link_input(line); });
    LineFilter errors(StandardStream::errors, [this](std::string_view line) { return takes_header(line); });
    Redirections streams{.input = input_, .errors = [&](std::string_view piece) {
                           errors.add(piece);
                           look_for_trouble(piece);
                         }};
    if (call_.can_list_inputs || call_.prints_headers)
      streams.output = [&](std::string_view piece) { output.add(piece); };
    journal_.note_start();
    launch_.start = seconds_since_1970();
    int status = 1;
    try {
      status = run_attached({command}, environment_, streams);
    } catch (const Error& error) {
      write_to(StandardStream::errors, fmt::format("stax: error: {}\n", error.cause()));
    }
    launch_.seconds = seconds_since_1970() - launch_.start;
    journal_.note_end();
    output.finish();
    errors.finish();
    if (status == kKilledStatus || (status != 0 && tells_of_kill_)) journal_.note(Trouble::kill);
    if (status != 0 && tells_of_full_disk_) journal_.note(Trouble::full_disk);
    return status;
  }

  void look_for_trouble(std::string_view piece) {
    errors_.erase(0, errors_.size() - std::min(errors_.size(), kLongestMessage)).append(piece);
    tells_of_kill_ = tells_of_kill_ || driver_.tells_of_a_kill(errors_);
    tells_of_full_disk_ = tells_of_full_disk_ || tells_of_a_full_disk(errors_);
  }

  bool takes_link_input(std::string_view line) {
    const std::string input = call_.can_list_inputs ? driver_.input_in(line) : "";
    if (!input.empty()) add_unique(launch_.link_inputs, {absolute_path(input)});
    return !input.empty();
  }

  // The build still gets the lines that it has asked for itself.
  bool takes_header(std::string_view line) {
    const auto header = call_.prints_headers ? driver_.header_in(line, compiler_.include_note) : std::nullopt;
    if (!header) return false;
    printed_headers_.push_back(header->name);
    return call_.can_list_headers && !header->is_missing;
  }

  // A define may put a path into the object, so the paths in defines count as they are.
  [[nodiscard]] std::string hash_of_command(Strings words) const {
    append(words, header_flags());
    append(words, {compiler_.language, fs::current_path()});
    for (const std::string& name : driver_.variables()) {
      if (name != "PATH") words.push_back(environment_.get(name).value_or(""));
    }
    std::string text;
    for (const Strings& flag : driver_.split_flags(words)) {
      const std::string joined = join(flag, "\n") + '\n';
      const std::vector<CompileItem> items = driver_.parse_compile_flags(flag);
      const bool is_define = !items.empty() && items.front().kind == CompileItem::Kind::define;
      text += is_define ? joined : settings_.moving.portable(joined);
    }
    return Digest::of(text).hex();
  }

  [[nodiscard]] bool take_earlier_object() {
    if (launch_.commands.empty()) return false;
    const fs::path folder = folder_ / kEarlierObjects;
    std::optional<EarlierObject> earlier = EarlierObject::read(folder, launch_.commands.front());
    if (!earlier) return false;
    launch_.start = seconds_since_1970();
    for (std::string& file : earlier->headers) file = settings_.moving.local(std::move(file));
    if (InputHasher(settings_.moving).of(earlier->headers, launch_) != earlier->inputs) return false;
    // The compiler itself deals with a file that is in the way, or that cannot be written.
    std::error_code error;
    if (!fs::copy_file(folder / earlier->hash, call_.object, error)) return false;
    // A build may expect the list, though it runs only once.
    if (!call_.header_list.empty()) update_file(call_.header_list, "");
    launch_.headers = std::move(earlier->headers);
    launch_.reused_objects = {call_.object};
    return true;
  }

  void note_object() {
    if (launch_.commands.empty() || launch_.has_failed || !fs::is_regular_file(call_.object)) return;
    launch_.objects = {absolute_path(call_.object)};
    launch_.object_hashes = {hash_of_object(call_.object)};
  }

  void note_call(const Strings& words) {
    launch_.language =
        call_.sources.empty() ? language_named(compiler_.language).value_or(Language::c) : call_.language;
    if (!call_.sources.empty()) launch_.include_folders = absolute_paths(call_.include_folders);
    if (!call_.object.empty() && !settings_.moving.placeholders.empty()) launch_.commands = {hash_of_command(words)};
    launch_.flags = call_.notable_flags;
    launch_.named_files = absolute_paths(call_.named_files);
    if (call_.goal != CompilerCall::Goal::link) return;
    launch_.library_folders = absolute_paths(call_.library_folders);
    launch_.libraries = call_.libraries;
  }

  // A compiler that misses a header writes no list, and neither does one that has several sources.
  [[nodiscard]] Strings listed_headers(const Strings& words) const {
    const fs::path file = call_.can_list_headers ? own_header_list() : fs::path(call_.header_list);
    const bool may_be_stale = launch_.has_failed && !call_.can_list_headers;
    std::string list = fs::is_regular_file(file) && !may_be_stale ? read_text(file) : "";
    if (list.empty()) {
      const Strings command = command_with(header_flags(), driver_.only_list_headers(words));
      static_cast<void>(run_attached({command}, environment_,
                                     {.input = input_.empty() ? kNullDevice : input_,
                                      .output = [&](std::string_view piece) { list += piece; },
                                      .errors = [](std::string_view) {}}));
    }
    return driver_.headers_in(with_plain_line_ends(list));
  }

  void note_headers(const Strings& words) {
    Strings headers = call_.prints_headers ? call_.sources : listed_headers(words);
    add_unique(headers, printed_headers_);
    for (const std::string& header : headers) {
      const bool is_missing = launch_.has_failed && !fs::exists(header);
      (is_missing ? launch_.missing_headers : launch_.headers).push_back(is_missing ? header : absolute_path(header));
    }
  }

  // A check removes its source before stax could read it.
  void note_tested_headers() {
    for (const std::string& source : call_.sources) {
      if (fs::is_regular_file(source))
        append(launch_.tested_headers, tested_headers_in(read_file(source).value_or("")));
    }
  }

  const Driver& driver_;
  const LaunchedCompiler& compiler_;
  const LauncherSettings& settings_;
  Environment environment_;
  fs::path folder_;
  Journal journal_;
  CompilerCall call_;
  Launch launch_;
  fs::path input_;  // a copy of the standard input, if that is a source
  Strings printed_headers_;
  std::string errors_;  // their last piece, with the end of the one before
  bool tells_of_kill_ = false;
  bool tells_of_full_disk_ = false;
};

}  // namespace

int launch_compiler(const LaunchedCompiler& compiler, const Strings& arguments, const fs::path& folder,
                    const LauncherSettings& settings, const Environment& of_build) {
  return CompilerLaunch(compiler, folder, settings, of_build).run(arguments);
}

}  // namespace stax
