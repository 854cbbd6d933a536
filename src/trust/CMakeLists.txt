stax_module(
  trust
  SOURCES attachments.cpp keys.cpp signature.cpp trust_policy.cpp verifier.cpp
  USES oci store)
