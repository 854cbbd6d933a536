description: A framework for tests in C++, with sections and plain expressions as assertions
git: https://github.com/catchorg/Catch2
aliases: [catch2-with-main]
systemPackages: {apt: [catch2]}
tried: {cmake: [3.7.1]}
