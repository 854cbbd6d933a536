description: Compresses scientific data without loss, and stands in for SZIP
git: https://github.com/Deutsches-Klimarechenzentrum/libaec
aliases: [aec, szip]
systemPackages: {apt: [libaec-dev]}
