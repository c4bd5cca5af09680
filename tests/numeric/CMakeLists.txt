approxgen_add_shell_tests(numeric numeric.sh)
