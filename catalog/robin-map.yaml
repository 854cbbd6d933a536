description: Hash maps and sets with Robin Hood hashing
git: https://github.com/Tessil/robin-map
aliases: [tsl-robin-map]
