#include <zlib.h>

#include <fstream>
#include <iostream>
#include <string>

int main() {
  std::ifstream file(PANGRAM_FILE);
  std::string line;
  std::getline(file, line);
  const auto checksum = crc32_z(0, reinterpret_cast<const Bytef*>(line.data()), line.size());
  std::cout << "CRC-32 " << std::hex << checksum << '\n';
}
