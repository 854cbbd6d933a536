description: A C++ client for PostgreSQL
git: https://github.com/jtv/libpqxx
aliases: [pqxx]
needs: [libpq]
systemPackages: {apt: [libpqxx-dev]}
tried: {cmake: [7.10.0]}
