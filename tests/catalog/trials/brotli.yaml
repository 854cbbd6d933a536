headers: brotli/encode.h brotli/decode.h
check: BrotliEncoderVersion() == BrotliDecoderVersion()
