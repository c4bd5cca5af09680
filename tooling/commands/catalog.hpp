// The commands of `approxgen`.
#pragma once

#include <vector>

#include "tooling/commands/command.hpp"

namespace approxgen::cli {

Command list_command();

// The `graph` commands.

// Prediction.

/// In the order that help lists them.
std::vector<Command> all_commands();

}  // namespace approxgen::cli
