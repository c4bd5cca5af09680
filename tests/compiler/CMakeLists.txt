approxgen_add_shell_tests(compiler commands.sh)
