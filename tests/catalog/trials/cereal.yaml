debian: {trixie: libcereal}
headers: cereal/archives/binary.hpp sstream
code: std::ostringstream out;
check: (cereal::BinaryOutputArchive{out}('a'), out.str() == "a")
