#include <fmt/core.h>
#include <zlib.h>

#include <map>
#include <string>

#include "units.h"

int main() {
  const std::map<std::string, int> amounts{{"km", 3}, {"mi", 2}};
  uLong checksum = 0;
  for (const auto& amount : amounts) {
    const std::string& name = amount.first;
    fmt::print("{} {} is {} m\n", amount.second, name, amount.second * find_unit(name)->metres);
    checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(name.data()), name.size());
  }
  fmt::print("CRC-32 of the units: {:08x}\n", checksum);
}
