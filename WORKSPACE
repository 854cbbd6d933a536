workspace(name = "rules_stax")
