tag: "{version}"
headers: leveldb/db.h
code: leveldb::DB* database;
check: '!leveldb::DB::Open(leveldb::Options(), "/dev/null/missing", &database).ok()'
