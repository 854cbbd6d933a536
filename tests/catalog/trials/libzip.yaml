features: [bzip2]
headers: zip.h
check: zip_compression_method_supported(ZIP_CM_DEFLATE, 1) && zip_compression_method_supported(ZIP_CM_BZIP2, 1)
