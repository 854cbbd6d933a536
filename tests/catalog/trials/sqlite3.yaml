debian: {trixie: sqlitecpp}
version: {trixie: 3.46.1}
folder: sqlite3
headers: sqlite3.h
code: sqlite3* database;
check: sqlite3_open(":memory:", &database) == SQLITE_OK && sqlite3_exec(database, "select sqrt(4)", 0, 0, 0) == SQLITE_OK
