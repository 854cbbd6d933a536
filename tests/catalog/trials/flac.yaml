tag: "{version}"
headers: FLAC/stream_decoder.h
check: "FLAC__stream_decoder_new() && FLAC_API_SUPPORTS_OGG_FLAC"
