debian: tiff
headers: tiffio.h
check: "TIFFIsCODECConfigured(COMPRESSION_JPEG) && TIFFIsCODECConfigured(COMPRESSION_ADOBE_DEFLATE)"
