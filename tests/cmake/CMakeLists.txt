approxgen_add_shell_tests(cmake subproject.sh)

if(APPROXGEN_INSTALL)
  approxgen_add_shell_tests(cmake install.sh FIXTURES_SETUP prefix)
  approxgen_add_shell_tests(cmake functions.sh FIXTURES_REQUIRED prefix)
  approxgen_add_shell_tests(examples examples.sh FIXTURES_REQUIRED prefix)
endif()
