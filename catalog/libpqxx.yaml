description: A C++ client for PostgreSQL
git: https://github.com/jtv/libpqxx
aliases: [pqxx]
needs: [libpq]
tried: {cmake: [7.10.0]}
