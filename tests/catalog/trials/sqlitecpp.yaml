tag: "{version}"
headers: SQLiteCpp/SQLiteCpp.h
check: SQLite::Database(":memory:").execAndGet("select 2").getInt() == 2
