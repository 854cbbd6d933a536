description: Deflate compression and zip archives in a few C files
cpe: "cpe:2.3:a:miniz_project:miniz"
git: https://github.com/richgel999/miniz
