headers: ImfHeader.h
check: "Imf::Header(4, 2).dataWindow().max.x == 3"
