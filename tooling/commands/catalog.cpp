#include "tooling/commands/catalog.hpp"

namespace approxgen::cli {

std::vector<Command> all_commands() {
  // clang-format off
  return {
      run_command(),
      evaluate_command(),
      // Prediction.

      generate_command(),
      explain_command(),
      rewrite_command(),
      list_command(),
      // The `graph` commands.
  };
  // clang-format on
}

}  // namespace approxgen::cli
