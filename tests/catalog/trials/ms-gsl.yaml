headers: gsl/gsl
check: gsl::narrow<int>(1L) == 1
