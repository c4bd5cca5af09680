#include "tooling/commands/catalog.hpp"

namespace approxgen::cli {

std::vector<Command> all_commands() {
  return {
      // Prediction.

      list_command(),
      // The `graph` commands.
  };
}

}  // namespace approxgen::cli
