tag: LMDB_{version}
headers: lmdb.h
code: MDB_env* environment;
check: mdb_env_create(&environment) == 0
