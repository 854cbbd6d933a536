# Read by cmake-lint.
format:
  line_width: 120
lint:
  # Names that start with _stax_ stay out of the way of the projects and packages that share their scope.
  argument_var_pattern: _?[a-z][0-9a-z_]*
  local_var_pattern: _?[a-z][0-9a-z_]*
  macro_pattern: _?[a-z][0-9a-z_]*
  # It takes the variables of a block() for directory variables.
  private_var_pattern: _?[a-z][0-9a-z_]*
  # find_package dictates names such as Stax_FOUND. Of a computed name, the linter sees only the fixed part.
  public_var_pattern: '"?(_*[A-Z][0-9A-Z_]+|Stax_\w+|_stax_\w+)"?'
  internal_var_pattern: '_[A-Z][0-9A-Z_]+|_stax_\w+'
  global_var_pattern: '[A-Z][0-9A-Z_]+|""'
