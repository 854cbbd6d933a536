description: Deflate compression, forked from zlib and tuned for today's processors
git: https://github.com/zlib-ng/zlib-ng
