description: A framework for tests in C++ that compiles quickly
git: https://github.com/doctest/doctest
