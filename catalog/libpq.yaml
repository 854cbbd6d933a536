description: The C client for PostgreSQL, taken from the machine
aliases: [postgresql]
system: {pkgConfig: [libpq], apt: [libpq-dev], brew: [libpq]}
