layout: ../layout # Stands in for the registry. Without this line, stax asks the host below.
packages:
  - examples.invalid/greeting:1.0.0 # Brings fmt and json with it.
