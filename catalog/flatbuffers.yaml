description: Serialises data so that it is read without parsing, with the compiler flatc
git: https://github.com/google/flatbuffers
bazel: {from: cmake}
cpe: "cpe:2.3:a:google:flatbuffers"
systemPackages: {apt: [libflatbuffers-dev]}
