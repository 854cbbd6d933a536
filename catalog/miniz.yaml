description: Deflate compression and zip archives in a few C files
git: https://github.com/richgel999/miniz
