description: Converts text between character encodings
aliases: [iconv]
# It is a part of glibc and of macOS.
system: {apt: [libc6-dev]}
