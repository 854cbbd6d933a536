#pragma once

#include <string>

struct Unit {
  const char* name;
  double metres;
};

// Null for a name that units.gperf does not list.
[[nodiscard]] const Unit* find_unit(const std::string& name);
