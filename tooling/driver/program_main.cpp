// The main of a generated program. The linker takes it from the library only if there is no other.
#include "tooling/driver/driver.hpp"

int main(int argc, char** argv) { return approxgen::cli::run_generated_program({argv, argv + argc}); }
