tag: "{version}"
headers: pb_encode.h
code: |
  pb_byte_t bytes[4];
  pb_ostream_t out = pb_ostream_from_buffer(bytes, 4);
check: pb_encode_varint(&out, 300) && out.bytes_written == 2
