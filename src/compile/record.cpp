#include "compile/record.h"

#include <stax/digest.h>

#include <algorithm>
#include <array>

#include "base/text.h"

namespace stax {
namespace {

constexpr auto kLookupHeadings = std::to_array<std::string_view>({
    "[dependencies]",
    "[interfaces of dependencies]",
    "[C++ settings]",
    "[facts]",
    "[files]",
    "[existence]",
    "[programs]",
    "[modules]",
    "[prefixes]",
    "[C headers]",
    "[C headers of the machine]",
    "[C++ headers]",
    "[C++ headers of the machine]",
    "[libraries]",
    "[libraries of the machine]",
});

constexpr std::string_view kNotFound = "-";

}  // namespace

Record::Record(std::string_view text) {
  States* states = nullptr;
  for (const std::string_view line : split(text, '\n')) {
    if (line.empty()) continue;
    const auto* heading = line.starts_with('[') ? std::ranges::find(kLookupHeadings, line) : kLookupHeadings.end();
    const auto [state, name] = split_once(line, ' ');
    if (heading != kLookupHeadings.end()) {
      states = &lookups_[static_cast<Lookup>(heading - kLookupHeadings.begin())];
    } else if (states != nullptr && is_word(state, ",-") && !name.empty()) {
      states->emplace_hint(states->end(), name, state == kNotFound ? "" : state);
    } else {
      throw Error(ErrorKind::integrity, "its record is not as stax wrote it", "run `stax cache verify`");
    }
  }
}

void Record::add(Lookup lookup, const std::string& name, std::string state) {
  std::string& known = lookups_[lookup][replace_all(name, "\n", " ")];
  if (state.size() > known.size()) known = std::move(state);
}

void Record::forget(Lookup lookup, std::string_view start) {
  std::erase_if(lookups_[lookup], [&](const auto& item) { return item.first.starts_with(start); });
  if (lookups_[lookup].empty()) lookups_.erase(lookup);
}

const std::string* Record::find(Lookup lookup, std::string_view name) const {
  const auto states = lookups_.find(lookup);
  if (states == lookups_.end()) return nullptr;
  const auto found = states->second.find(name);
  return found == states->second.end() ? nullptr : &found->second;
}

std::string Record::text() const {
  std::string text;
  for (const auto& [lookup, states] : lookups_) {
    text.append(kLookupHeadings.at(static_cast<std::size_t>(lookup))) += '\n';
    for (const auto& [name, state] : states)
      text.append(state.empty() ? kNotFound : state).append(" ").append(name) += '\n';
  }
  return text;
}

std::string Record::id_of(std::string_view text) { return Digest::of(text).hex().substr(0, 16); }

}  // namespace stax
