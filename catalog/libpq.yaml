description: The C client for PostgreSQL, taken from the machine
aliases: [postgresql]
cpe: "cpe:2.3:a:postgresql:postgresql"
system: {pkgConfig: [libpq], apt: [libpq-dev], brew: [libpq]}
