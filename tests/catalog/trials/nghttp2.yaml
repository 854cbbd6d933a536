headers: nghttp2/nghttp2.h
code: nghttp2_hd_deflater* deflater;
check: nghttp2_hd_deflate_new(&deflater, 4096) == 0
