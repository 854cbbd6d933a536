description: Edits lines of input at a terminal, with history and completion
url: https://ftp.gnu.org/gnu/readline/readline-{version}.tar.gz
releases:
  "8.3": fe5383204467828cd495ee8d1d3c037a7eba1389c22bc6a041f627976f9061cc
  "8.2": 3feb7171f16a84ee82ca18a36d7b9be109a52c04f492a053331d7d1095007c35
aliases: [libreadline]
needs: [ncurses]
autotools: {options: [--with-curses, --disable-install-examples]}
cpe: "cpe:2.3:a:gnu:readline"
systemPackages: {apt: [libreadline-dev]}
tried: {cmake: [8.2], bazel: [8.2]}
