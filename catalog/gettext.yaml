description: Looks up translations of a program's messages
aliases: [intl, libintl, gettext-libintl, libgettext]
# Its library is a part of glibc.
system: {apt: [libc6-dev], brew: [gettext]}
