debian: {trixie: zlib}
version: {trixie: 1.3.1}
headers: minizip/unzip.h zip.h
check: '!unzOpen("missing.zip") && zipClose(nullptr, nullptr) == ZIP_PARAMERROR'
