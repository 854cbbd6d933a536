# Read by cmake-lint.
format:
  line_width: 120
lint:
  # It takes the variables of a block() for directory variables.
  private_var_pattern: _?[a-z][0-9a-z_]*
