// The `approxgen` command.
#include "tooling/driver/driver.hpp"

int main(int argc, char** argv) { return approxgen::cli::run_tool({argv, argv + argc}); }
