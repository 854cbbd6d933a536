description: An SQL database that lives in one file
cpe: "cpe:2.3:a:sqlite:sqlite"
url: https://sqlite.org/2026/sqlite-amalgamation-3540100.zip
releases:
  3.54.1: 0a9c8e34352dad46006aa82836d5383bff9dc6bc9ce5a60553c05aa30e6ad1f9
  3.53.4:
    url: https://sqlite.org/2026/sqlite-amalgamation-3530400.zip
    sha256: 1e71ddf93849c6a6ecf58b827c0692073d2dd7ee40196158068f7b29f422e87d
  3.46.1:
    url: https://sqlite.org/2024/sqlite-amalgamation-3460100.zip
    sha256: 77823cb110929c2bcb0f5d48e4833b5c59a8a6e40cdea3936b99e199dbbe5784
aliases: [sqlite, libsqlite3, unofficial-sqlite3]
targets:
  sqlite3:
    includes: [.]
    sources: [sqlite3.c]
    aliases: [SQLite::SQLite3, SQLite3::SQLite3]
    private:
      defines: [SQLITE_ENABLE_COLUMN_METADATA, SQLITE_ENABLE_FTS5, SQLITE_ENABLE_MATH_FUNCTIONS, SQLITE_ENABLE_RTREE]
byPlatform:
  "!windows": {targets: {sqlite3: {link: [dl, m, pthread]}}}
features:
  session:
    description: Records changes and applies them to another database
    targets: {sqlite3: {defines: [SQLITE_ENABLE_PREUPDATE_HOOK, SQLITE_ENABLE_SESSION]}}
systemPackages: {apt: [libsqlite3-dev]}
tried: {cmake: [3.46.1], bazel: [3.46.1], windows: [3.46.1]}
