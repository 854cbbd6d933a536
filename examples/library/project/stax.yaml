layout: ../layout
policy: {floating: allow}
packages:
  - examples.invalid/widgets:^1
