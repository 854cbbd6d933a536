headers: ogg/ogg.h
code: "ogg_stream_state stream;"
check: "ogg_stream_init(&stream, 1) == 0"
