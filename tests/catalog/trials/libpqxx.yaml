debian: {trixie: libpqxx}
tag: "{version}"
apt: [libpq-dev]
headers: pqxx/pqxx
check: pqxx::from_string<int>("2") == 2 && pqxx::describe_thread_safety().safe_libpq
