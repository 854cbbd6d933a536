description: A C++ interface to SQLite
git: https://github.com/SRombauts/SQLiteCpp
needs: [sqlite3]
cmake: {options: {SQLITECPP_INTERNAL_SQLITE: OFF, SQLITECPP_RUN_CPPLINT: OFF, SQLITECPP_RUN_CPPCHECK: OFF}}
systemPackages: {apt: [libsqlitecpp-dev]}
tried: {cmake: [3.3.2], bazel: [3.3.2], windows: [3.3.2]}
